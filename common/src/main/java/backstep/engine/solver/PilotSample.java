package backstep.engine.solver;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.BackwardRecursion;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Simulation;
import backstep.engine.paths.Tape;
import backstep.math.kernel.Gram;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Members;
import backstep.math.network.Network;
import backstep.math.noise.BrownianMotion;
import backstep.math.regression.LeastSquares;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sampling;
import backstep.support.Refusal;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * The pilot's regression. Its terms are 1, each output's discounted gains until the path stops, and the gains of each asset's own
 * outputs times each of its own features. The target is the path's value.
 */
final class PilotSample {
    private final Simulation simulation;
    private final boolean perStep;
    private final int paths;
    private final Members members;
    private final ForwardPass forward;
    private final Kernels k;
    private final float[][] terms;

    private final float[] ones = Rows.constant(1);

    /** By input: the {@link Moments} of its features. */
    private final double[][] features;

    PilotSample(Simulation simulation, boolean perStep) {
        this.simulation = simulation;
        this.perStep = perStep;
        paths = Pilot.paths(simulation.contract());
        members = simulation.instruments(perStep, simulation.engine().kernels()).members();
        forward = new ForwardPass(simulation, Hedge.linear(Network.constant(new double[members.outputs()]), perStep));
        k = forward.k;
        terms = Rows.matrix(members.outputs() + members.ownOutputs() * members.ownFeatures() + 2);
        features = new double[members.inputs()][Moments.WIDTH];
    }

    Pilot summarise(ExerciseRule rule) {
        double[] equations = equations(rule);
        if (!Arrays.stream(equations).allMatch(Double::isFinite)) {
            throw new Refusal("the simulation diverged: a pilot path is not a finite number");
        }
        double mean = equations[Gram.packedLength(terms.length - 1)] / paths;
        double plain = Math.max(equations[equations.length - 1] / paths - mean * mean, 0);
        double[] means = Stream.of(features)
                .mapToDouble(sums -> Moments.mean(sums, 0).value())
                .toArray();
        double[] deviations = new double[means.length];
        Arrays.setAll(deviations, i -> {
            double deviation = Moments.mean(features[i], 0).error() * Math.sqrt(features[i][0]);
            return deviation > 1e-5
                    ? Math.max(deviation, i < members.ownFeatures() ? 0.01 / members.count() : 0.01)
                    : 1;
        });
        double[] constants = solve(equations, 1 + members.outputs(), plain);
        double[] all = solve(equations, terms.length - 1, plain);
        Pilot.Fit constant = fit(equations, constants, 0);
        Pilot.Fit linear = fit(equations, all, members.ownFeatures());
        return new Pilot(
                rule,
                new Hedge(
                        constant.hedge().networks(),
                        perStep,
                        means,
                        deviations,
                        sizes(plain - linear.variance(), equations),
                        null),
                linear,
                all[0],
                plain);
    }

    /** An asset's own holdings are of the size that would explain as much, were they of random signs. */
    private double[] sizes(double explained, double[] equations) {
        double[] sizes = new double[members.outputs()];
        double size = Math.sqrt(Math.max(explained, 0) * paths / (equations[Gram.packedLength(2) - 1] + 1e-12));
        Arrays.setAll(sizes, o -> o < members.ownOutputs() ? Math.min(Math.max(size, 1e-3), 10) : 1);
        return sizes;
    }

    private double[] equations(ExerciseRule rule) {
        Tape tape = forward.newTape(true);
        BackwardRecursion recursion = new BackwardRecursion(forward);
        BrownianMotion motion = simulation.motion("pilot", Sampling.INDEPENDENT, k);
        Gram gram = new Gram(terms.length, k);
        Grid grid = simulation.grid();
        for (int block = 0; block < paths / LANES; block++) {
            forward.start();
            forward.run(motion, block, 0, grid.periods(), rule, tape);
            recursion.values(tape, terms[terms.length - 1]);
            Rows.fill(terms[0], -1);
            recursion.differentiate(tape, 0, terms[0], 0);
            for (int i = 0; i < terms.length - 1; i++) {
                Rows.fill(terms[i], i == 0 ? 1 : 0);
            }
            boolean measures = block < 2;
            for (int period = grid.periods() - 1; period >= 0; period--) {
                tape.holdingGradient(period, (rows, gains) -> add(gains, rows, measures));
            }
            gram.add(terms, ones);
        }
        double[] equations = new double[Gram.packedLength(terms.length)];
        gram.drainTo(equations, 0);
        return equations;
    }

    /** The gains are discounted, and are zero once a path has stopped. */
    private void add(float[][] gains, float[][] rows, boolean measures) {
        for (int o = 0; o < members.outputs(); o++) {
            for (int member = 0; member < (o < members.ownOutputs() ? members.count() : 1); member++) {
                float[] gain = gains[members.outputRow(member, o)];
                k.combine(terms[1 + o], 1, terms[1 + o], 1, gain);
                if (o < members.ownOutputs()) {

                    for (int i = 0; i < members.ownFeatures(); i++) {
                        k.mulAdd(terms[slope(o, i)], gain, rows[members.featureRow(member, i)], terms[slope(o, i)]);
                    }
                }
            }
        }
        for (int row = 0; measures && row < rows.length; row++) {
            Moments.add(k, rows[row], ones, features[members.input(row)], 0);
        }
    }

    private int slope(int output, int feature) {
        return 1 + members.outputs() + output * members.ownFeatures() + feature;
    }

    /** On the first so many terms. An instrument that hardly moves on the pilot, such as a far barrier's, would get a huge holding from noise. */
    private double[] solve(double[] equations, int used, double plain) {
        double[] ridged = Gram.leading(equations, terms.length - 1, used);
        for (int i = 1; i < used; i++) {
            ridged[Gram.packedLength(i + 1) - 1] += plain + 1e-9;
        }
        return Arrays.copyOf(LeastSquares.solve(ridged, used, used), terms.length - 1);
    }

    private Pilot.Fit fit(double[] equations, double[] coefficients, int inputs) {
        float[][] layer = new float[members.outputs()][inputs + 1];
        for (int o = 0; o < layer.length; o++) {
            layer[o][inputs] = (float) coefficients[1 + o];
            for (int i = 0; o < members.ownOutputs() && i < inputs; i++) {
                layer[o][i] = (float) coefficients[slope(o, i)];
            }
        }
        return new Pilot.Fit(
                Hedge.linear(new Network(new float[][][] {layer}), perStep),
                LeastSquares.unexplained(equations, coefficients) / paths);
    }
}
