package backstep.engine.approximation;

import backstep.math.graph.Graph;
import backstep.math.graph.Machine;
import backstep.math.graph.Program;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Members;
import backstep.process.Model;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * For any contract: each asset's gain and its squared shock less 1, and any variance's own shock, held by a network that runs once for each asset. Beside
 * them are the {@link Curvatures} of the jumps and kinks that the contract's sketch met.
 *
 * <p>Where rights come nearly every day, the holdings of shares are kept over a stretch of days. The squared shock is then that of the
 * stretch so far, and there are no curvatures, since a path may stop within it.
 */
final class GeneralInstruments implements Instruments {

    private final Kernels k;
    private final Previews previews;
    private final Machine machine;
    private final Members members;
    private final int own;
    private final double[] times;
    private final float[] minusOne = Rows.constant(-1);

    /** The state, the shocks and the excess returns. */
    private final float[][] inputs;

    private int period;

    /** By period: the first one of its stretch, and the time at which that ends. */
    private final int[] firsts;

    private final double[] ends;

    /** Since the stretch began, by asset: its spot over what was expected, and its summed shocks. */
    private final float[][] grown;

    private final float[][] walked;
    private double gamma;

    /** The program for positions, if it is the one that ran last. */
    private @Nullable Program positions;

    GeneralInstruments(Previews previews, double[] times, Kernels kernels) {
        k = kernels;
        this.previews = previews;
        this.times = times;
        own = own(previews.model);
        machine = previews.machine(kernels);
        members = previews.forHedge(times[0], times[1]).members();
        grown = Rows.matrix(members.count());
        walked = Rows.matrix(members.count());
        firsts = new int[times.length - 1];
        ends = new double[firsts.length];
        double longest = previews.stretch();
        for (int i = 0; i < firsts.length; i++) {
            firsts[i] = i > 0 && times[i + 1] - times[firsts[i - 1]] < longest ? firsts[i - 1] : i;
            ends[firsts[i]] = times[i + 1];
        }
        inputs = new float[previews.states + 2 * members.count()][];
    }

    /** The number of instruments that each asset has. */
    static int own(Model model) {
        return model.isStochastic() ? 3 : 2;
    }

    @Override
    public int features() {
        return members.featureRows();
    }

    @Override
    public int size() {
        return members.outputRows();
    }

    @Override
    public Members members() {
        return members;
    }

    @Override
    public void observe(int index, float[][] spots, float[][] state, float[][] features) {
        look(index, state);
        write(positions(spots), features);
    }

    @Override
    public void observeWithGains(
            int index, float[][] spots, float[][] state, Innovations innovations, float[][] features, float[][] gains) {
        look(index, state);
        if (previews.watches) {
            Preview.ForHedge hedge = previews.forHedge(times[index], ends[firsts[index]]);
            Arrays.fill(inputs, previews.states, inputs.length, minusOne);
            machine.run(hedge.program(), spots, inputs, Machine.Observer.NONE);
            write(hedge.program(), features);
            gamma = hedge.gamma();
            Stream.of(grown).forEach(row -> Rows.fill(row, 1));
            Stream.of(walked).forEach(row -> Rows.fill(row, 0));
            gainsOfKept(index, innovations, gains);
            return;
        }
        gains(index, spots, innovations, gains);
        write(previews.forHedge(times[index], times[index + 1]).program(), features);
    }

    @Override
    public boolean keepsHoldings(int index) {
        return firsts[index] < index;
    }

    @Override
    public void gainsOfKept(int index, Innovations innovations, float[][] out) {
        double share = (times[index + 1] - times[index]) / (ends[firsts[index]] - times[firsts[index]]);
        for (int i = 0; i < grown.length; i++) {
            float[] shock = innovations.shocks()[i];
            k.mul(out[own * i], grown[i], innovations.excessReturns()[i]);
            k.combine(grown[i], 1, grown[i], 1, out[own * i]);
            k.combine(out[own * i + 1], 2 * Math.sqrt(share), walked[i], share, shock);
            k.mul(out[own * i + 1], out[own * i + 1], shock);
            k.affine(out[own * i + 1], gamma, out[own * i + 1], -gamma * share);
            k.combine(walked[i], 1, walked[i], Math.sqrt(share), shock);
        }
        for (int i = 0; i < innovations.variances().length; i++) {
            Rows.copy(out[own * i + 2], innovations.variances()[i]);
        }
        for (int shared = own * grown.length; shared < out.length; shared++) {
            Rows.fill(out[shared], 0);
        }
    }

    private void look(int index, float[][] state) {
        period = index;
        positions = null;
        System.arraycopy(state, 0, inputs, 0, state.length);
    }

    private void write(Program program, float[][] features) {
        for (int row = 0; row < features.length; row++) {
            k.screen(features[row], machine.result(program, row), -Preview.LARGEST, Preview.LARGEST, minusOne);
        }
    }

    @Override
    public void gains(int index, float[][] spots, Innovations innovations, float[][] out) {
        Preview.ForHedge hedge = previews.forHedge(times[index], times[index + 1]);
        System.arraycopy(innovations.shocks(), 0, inputs, previews.states, spots.length);
        System.arraycopy(innovations.excessReturns(), 0, inputs, previews.states + spots.length, spots.length);
        machine.run(hedge.program(), spots, inputs, Machine.Observer.NONE);
        positions = null;
        for (int i = 0; i < spots.length; i++) {
            Rows.copy(out[own * i], innovations.excessReturns()[i]);
            k.mulAdd(out[own * i + 1], innovations.shocks()[i], innovations.shocks()[i], minusOne);
            k.affine(out[own * i + 1], hedge.gamma(), out[own * i + 1], 0);
        }
        for (int i = 0; i < innovations.variances().length; i++) {
            Rows.copy(out[own * i + 2], innovations.variances()[i]);
        }
        for (int shared = 0; shared < members.sharedOutputs(); shared++) {
            k.screen(
                    out[own * spots.length + shared],
                    machine.result(hedge.program(), features() + shared),
                    -Graph.LARGEST,
                    Graph.LARGEST,
                    minusOne);
        }
    }

    /** Only the assets' gains and the digitals have a linear part. */
    @Override
    public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
        Program program = positions(spots);
        Rows.copy(out, holdings[own * asset]);
        for (int bend = 0; bend < members.sharedOutputs() - 1; bend++) {
            k.mulAdd(
                    out,
                    machine.result(program, features() + bend * spots.length + asset),
                    holdings[own * spots.length + bend],
                    out);
        }
    }

    private Program positions(float[][] spots) {
        if (positions == null) {
            positions = previews.forHedge(times[period], times[period]).program();
            machine.run(positions, spots, inputs, Machine.Observer.NONE);
        }
        return positions;
    }
}
