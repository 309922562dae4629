package backstep.engine.solver;

import static backstep.math.kernel.Rows.LANES;
import static java.util.Objects.requireNonNull;

import backstep.engine.paths.BackwardRecursion;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.ForwardRecursion;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Recursion;
import backstep.engine.paths.Tape;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Adam;
import backstep.math.network.Gradients;
import backstep.math.network.Network;
import backstep.math.noise.BrownianMotion;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sampling;
import backstep.settings.Settings;
import backstep.support.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Trains a policy's networks in place, by Adam on the variance of the pathwise values, with fresh paths each time. */
final class Trainer {
    /** Blocks that are taped together, so that each period's gradient is gathered over several. */
    private static final int GROUP = 10;

    private static final double GROUP_BYTES = 120e6;

    private final ForwardPass forward;
    private final Kernels k;
    private final Hedge hedge;
    private final Gradients gatherer;
    private final Recursion recursion;
    private final BackwardRecursion adjoint;
    private final Settings.NetworkChoices choices;
    private final List<Network> gradients;
    private final Tape[] tapes;
    private final float[][] values;

    private final float[] live = Rows.row();

    private ObjIntConsumer<ForwardPass> starter = (paths, iteration) -> paths.start();

    Trainer(Problem problem, Policy policy) {
        hedge = requireNonNull(policy.hedge());
        choices = problem.settings().network();
        forward = new ForwardPass(policy.simulation(), hedge);
        k = forward.k;
        gatherer = problem.gradients()
                .open(
                        hedge.network(0),
                        policy.simulation().instruments(hedge.perStep(), k).members(),
                        k);
        recursion = Recursion.of(policy, forward);
        adjoint = new BackwardRecursion(forward);
        gradients = hedge.networks().stream().map(Network::zeros).toList();
        Tape first = forward.newTape(true);

        tapes = new Tape[(int) Math.max(1, Math.min(Math.min(GROUP, blocks()), GROUP_BYTES / first.bytes))];
        Arrays.setAll(tapes, i -> i == 0 ? first : forward.newTape(true));
        values = Rows.matrix(tapes.length);
    }

    /** The stream of one iteration's paths. */
    static String purpose(int iteration) {
        return "train " + iteration;
    }

    static Refusal diverged(int iteration) {
        return new Refusal("training diverged at iteration " + iteration
                + ": the loss is not finite; lower network.learning-rate");
    }

    /** Starts each iteration's paths somewhere other than today's spots. */
    Trainer startingWith(ObjIntConsumer<ForwardPass> other) {

        starter = other;
        return this;
    }

    /** The forward method's initial value as trained so far, or null for the backward method. */
    @Nullable
    Double forwardStart() {
        return recursion instanceof ForwardRecursion wealth ? wealth.start() : null;
    }

    /** Returns every iteration's loss and mean. {@code rules} gives the rule for each iteration, from 1. */
    List<TrainingPoint> train(int iterations, IntFunction<ExerciseRule> rules) {
        List<Adam> optimisers = hedge.networks().stream()
                .map(network -> new Adam(network, hedge.sizes()))
                .toList();
        List<TrainingPoint> checks = new ArrayList<>();
        for (int iteration = 1; iteration <= iterations; iteration++) {
            double rate = choices.learningRate() * Adam.oneCycle(iteration - 1, iterations);
            TrainingPoint check = gather(iteration, rules.apply(iteration), rate);
            if (!Double.isFinite(check.loss())) {
                throw diverged(iteration);
            }
            checks.add(check);
            for (int i = 0; i < optimisers.size(); i++) {
                optimisers.get(i).step(gradients.get(i), rate);
            }
        }
        return checks;
    }

    /** Adds the gradient of one batch's loss to {@link #gradients()}. */
    TrainingPoint gather(int iteration, ExerciseRule rule, double rate) {
        BrownianMotion motion = forward.simulation.motion(purpose(iteration), Sampling.INDEPENDENT, k);
        int periods = forward.simulation.grid().periods();
        double[] batch = new double[Moments.WIDTH];
        for (int first = 0; first < blocks(); first += tapes.length) {
            int count = Math.min(tapes.length, blocks() - first);
            for (int i = 0; i < count; i++) {
                starter.accept(forward, iteration);
                forward.run(motion, first + i, 0, periods, rule, tapes[i]);
                recursion.values(tapes[i], values[i]);

                Moments.add(k, values[i], live(first + i), batch, 0);
            }
            double target = recursion.target(batch[1] / batch[0], rate);
            double weight = 2.0 / choices.paths();
            for (int i = 0; i < count; i++) {
                k.affine(values[i], weight, values[i], -weight * target);
                k.mul(values[i], values[i], live(first + i));
                adjoint.differentiate(tapes[i], 0, values[i], choices.inSample() ? 0 : weight);
            }
            backpropagate(count);
        }
        double mean = batch[1] / batch[0];
        return new TrainingPoint(iteration, Math.max(batch[2] / batch[0] - mean * mean, 0), mean);
    }

    List<Network> gradients() {
        return gradients;
    }

    private void backpropagate(int count) {
        int periods = forward.simulation.grid().periods();
        for (int period = periods - 1; period >= 0; period--) {
            Network network = hedge.network(period);
            for (int i = 0; i < count; i++) {
                tapes[i].holdingGradient(period, (features, gradient) -> gatherer.add(network, features, gradient));
            }
            if (gradients.size() > 1 || period == 0) {
                gatherer.drain(gradients.get(gradients.size() > 1 ? period : 0));
            }
        }
    }

    private float[] live(int block) {
        Rows.firstLanes(live, Math.min(LANES, choices.paths() - block * LANES));
        return live;
    }

    private int blocks() {
        return (choices.paths() + LANES - 1) / LANES;
    }

    /** One check every so many iterations, and the last. Each is the mean of up to {@code window} iterations. */
    static List<TrainingPoint> thin(List<TrainingPoint> checks, int every, int window) {
        return checks.stream()
                .filter(check -> check.iteration() % every == 0 || check.iteration() == checks.size())
                .map(check -> mean(checks.subList(Math.max(0, check.iteration() - window), check.iteration())))
                .toList();
    }

    static TrainingPoint mean(List<TrainingPoint> checks) {
        return new TrainingPoint(
                checks.get(checks.size() - 1).iteration(),
                checks.stream().mapToDouble(TrainingPoint::loss).sum() / checks.size(),
                checks.stream().mapToDouble(TrainingPoint::value).sum() / checks.size());
    }
}
