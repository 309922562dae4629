package backstep.process.rates;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The bonds of a forward-rate model, as products of its forwards. It serves one thread. */
final class ForwardBonds implements Bonds {
    private final ForwardRates model;
    private final Tenor tenor;
    private final float[][] state;
    private final Kernels k;

    /** By time of the tenor: its bond over its forward. Those up to {@link #known} have been worked out. */
    private final float[][] bonds;

    /** By time of the tenor: what a portfolio holds of its bond. */
    private final double[] held;

    /** By time, forward and factor. */
    private final Map<Double, double[][]> loadings = new HashMap<>();

    private final float[] tail = Rows.row();
    private final float[] scratch = Rows.row();
    private double time;
    private int period;
    private int known;

    ForwardBonds(ForwardRates model, float[][] state, Kernels kernels) {
        this.model = model;
        this.state = state;
        tenor = model.tenor;
        k = kernels;
        bonds = Rows.matrix(tenor.size() + 1);
        held = new double[bonds.length];
    }

    @Override
    public void at(double now) {
        time = now;
        period = tenor.period(now);
        known = -1;
    }

    @Override
    public float[] surprise() {
        return state[0];
    }

    /** Shares a portfolio out among the tenor's bonds, works those out, and returns the last. */
    private int hold(Portfolio portfolio) {
        Arrays.fill(held, 0);
        int last = period;
        for (int i = 0; i < portfolio.weights().length; i++) {
            int j = Math.max(period, tenor.period(portfolio.maturities()[i]));
            double share = tenor.share(j, portfolio.maturities()[i]);
            held[j] += (1 - share) * portfolio.weights()[i];
            held[j + 1] += share * portfolio.weights()[i];
            last = share > 0 ? j + 1 : j;
        }
        if (known < 0) {
            model.grownBy(k, scratch, state, period, time);
            k.affine(bonds[period], 1, state[1 + period], 1);
            k.div(bonds[period], bonds[period], scratch);
            known = period;
        }
        for (; known < last; known++) {
            double inverse = 1 / (1 + tenor.interest()[known]);
            k.affine(scratch, inverse, state[1 + known], inverse);
            k.div(bonds[known + 1], bonds[known], scratch);
        }
        return last;
    }

    @Override
    public void value(float[] out, Portfolio portfolio) {
        Rows.fill(out, 0);
        for (int j = hold(portfolio); j >= period; j--) {
            if (held[j] != 0) {
                k.combine(out, 1, out, held[j], bonds[j]);
            }
        }
    }

    @Override
    public void volatilities(float[][] out, Portfolio portfolio) {
        double[][] by = loadings.computeIfAbsent(
                time,
                absent -> IntStream.range(0, tenor.size())
                        .mapToObj(j -> IntStream.range(0, j > period ? out.length : 0)
                                .mapToDouble(factor -> model.loadings.of(factor, tenor, j, time))
                                .toArray())
                        .toArray(double[][]::new));
        Stream.of(out).forEach(row -> Rows.fill(row, 0));
        Rows.fill(tail, 0);
        for (int j = hold(portfolio) - 1; j > period; j--) {
            k.combine(tail, 1, tail, held[j + 1], bonds[j + 1]);
            k.affine(scratch, 1, state[1 + j], 1);
            k.div(scratch, state[1 + j], scratch);
            k.mul(scratch, scratch, tail);
            for (int factor = 0; factor < out.length; factor++) {
                k.combine(out[factor], 1, out[factor], -by[j][factor], scratch);
            }
        }
    }
}
