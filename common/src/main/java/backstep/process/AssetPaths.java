package backstep.process;

import static backstep.process.AssetProcess.CERTAIN;
import static backstep.process.AssetProcess.GROWTH;
import static backstep.process.AssetProcess.HALF_DRIFT;
import static backstep.process.AssetProcess.LOSS;
import static backstep.process.AssetProcess.ONE;
import static backstep.process.AssetProcess.QUANTO;
import static backstep.process.AssetProcess.RISKY;
import static backstep.process.AssetProcess.START;
import static java.util.Objects.requireNonNull;

import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.process.rates.RatePaths;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One asset's rows in a block of paths. It serves one thread. */
class AssetPaths {
    final AssetProcess process;
    final RowFunctions k;

    /** As a {@link Step} takes it. */
    final float[][] state = Rows.matrix(3);

    /** In the asset's unit, as of the latest {@link #observe}. */
    final float[] spot = Rows.row();

    /** A stochastic variance over what is usual at that spot and time, as of the latest {@link #observeVariance}. */
    final float[] variance = Rows.row();

    /** Null unless the grid keeps extremes. */
    final @Nullable Excursions excursions;

    /** Those of its market, which take each step before it does. */
    List<RatePaths> rates = List.of();

    private final float[] y = state[0];
    private final float[] martingale = Rows.row();
    private final float[] shifted = Rows.row();
    private final float[][] trial = Rows.matrix(3);
    private final float[] slope = Rows.row();
    private final float[] scratch = Rows.row();
    private final float[][] shocks;

    /** 1 over the usual variance. */
    private final float[] inverse = Rows.row();

    private int observed;
    private @Nullable Period period;

    /** What a hedge needs of the time since its period began. */
    private static final class Period {
        /** The martingale then, times what dividends have done to it, and the drift since. */
        final float[] expected = Rows.row();

        double drift;

        /** What moving rates have added to y. */
        final float[] pulled = Rows.row();

        /** The share of the spot that was at risk then, and the inverse of the usual variance. */
        final float[] atRisk = Rows.row();

        final float[] inverse = Rows.row();

        /** What the variance's own motion has added to it. */
        final float[] departure = Rows.row();

        /** The logarithm of the likelihood ratio that takes a quanto's drift out of a mean. */
        final float[] tilt = Rows.row();
    }

    AssetPaths(AssetProcess process, RowFunctions functions) {
        this.process = process;
        k = functions;
        shocks = new float[process.law == null ? 1 : 3][];
        excursions = process.grid.extremes().isEmpty() ? null : new Excursions(this, shocks.length);
    }

    /** out = a x + b, for two of the constants at a time. */
    void affine(float[] out, int time, int a, float[] x, int b) {
        k.affine(out, process.constants[time][a], x, process.constants[time][b]);
    }

    void take(int step, float[][] from, float[][] normals) {
        process.steps[step].take(k.plain(), from, normals);
    }

    /** Writes the normal on which a step would take the spot to a level, from the table of a {@link Crossing}. */
    final void shockTo(int step, Crossing.Shock shock, double level, float[] out) {
        k.plain().lookUp(out, slope, y, shock.rest());
        k.plain().combine(out, 1, out, shock.slope(), y);
        k.plain().affine(out, 1, out, shock.level());
        k.plain().clamp(out, out, -Crossing.FURTHEST, Crossing.FURTHEST);
        looked(step, level, out, slope);
        if (process.asset.quanto() != null) {
            k.affine(out, -1, out, 0);
            affine(out, step, ONE, out, QUANTO);
            k.affine(out, -1, out, 0);
        }
    }

    /** Called with a normal that was just looked up, and its slope in the spot that it leads to. */
    void looked(int step, double level, float[] normal, float[] inSpot) {}

    /** Writes the spot that a plain step would reach on a normal, and stays where it is. */
    final void spotAfter(int step, float[] normal, float[] out) {
        reach(step, withQuanto(step, normal), out);
    }

    final void reach(int step, float[] shock, float[] out) {
        k.copy(trial[0], y);
        shocks[0] = shock;
        take(step, trial, shocks);
        k.exp(out, trial[0]);
        affine(out, step + 1, RISKY, out, CERTAIN);
    }

    private float[] withQuanto(int step, float[] normal) {
        if (process.asset.quanto() == null) {
            return normal;
        }
        affine(shifted, step, ONE, normal, QUANTO);
        return shifted;
    }

    /** Puts each lane at today's spot, moved by so much in its logarithm. */
    void start(float[] moves) {
        affine(y, 0, ONE, moves, START);
        if (process.law != null) {
            Rows.fill(state[1], process.law.heston().v0());
        }
    }

    /** {@code bridge} is read only where extremes are kept. */
    final void step(int step, float[][] normals, float[] bridge) {
        double[] constants = process.constants[step];
        System.arraycopy(normals, 0, shocks, 0, shocks.length);
        shocks[0] = withQuanto(step, normals[0]);
        if (excursions != null) {
            excursions.begin(step, shocks);
        }
        drift(step, 0);
        take(step, state, shocks);
        drift(step, 1);
        if (excursions != null) {
            excursions.end(step, bridge);
        }
        if (period != null) {
            gather(period, step, normals[0]);
        }
        if (constants[LOSS] != 0) {
            k.exp(scratch, y);
            affine(martingale, step, GROWTH, scratch, LOSS);
            k.clamp(martingale, martingale, Asset.FLOOR / process.constants[step + 1][RISKY], Float.MAX_VALUE);
            k.log(y, martingale);
            if (period != null) {
                k.div(scratch, martingale, scratch);
                k.mul(period.expected, period.expected, scratch);
            }
        }
    }

    /** On one side of a step. What goes before it must not know the step's normals. */
    private void drift(int step, int side) {
        if (process.drifts) {
            affine(y, step, ONE, y, HALF_DRIFT);
        }
        for (int i = 0; i < process.pulls.length; i++) {
            float[] gained = rates.get(i).gained[side];
            k.combine(y, 1, y, process.pulls[i], gained);
            if (period != null) {
                k.combine(period.pulled, 1, period.pulled, process.pulls[i], gained);
            }
        }
    }

    private void gather(Period since, int step, float[] normal) {
        since.drift += 2 * process.constants[step][HALF_DRIFT];
        if (process.steps[step] instanceof VarianceStep taken) {
            k.combine(since.departure, taken.terms.mean().slope(), since.departure, taken.terms.xi(), state[2]);
        }
        if (process.asset.quanto() != null) {
            double shift = process.constants[step][QUANTO];
            k.affine(scratch, -shift, normal, -shift * shift / 2);
            k.combine(since.tilt, 1, since.tilt, 1, scratch);
        }
    }

    /** Reads the spot off the state, after so many steps. */
    void observe(int steps) {
        observed = steps;
        k.exp(martingale, y);
        affine(spot, steps, RISKY, martingale, CERTAIN);
        if (excursions != null) {
            excursions.observe();
        }
    }

    final void observeVariance() {
        if (process.law != null
                && process.steps[Math.min(observed, process.steps.length - 1)] instanceof VarianceStep next) {
            if (next.usual == null) {
                Rows.fill(inverse, 1 / process.law.heston().mean(process.grid.times()[observed]));
            } else {
                k.plain().lookUp(scratch, inverse, y, next.usual);
            }
            k.plain().mul(variance, state[1], inverse);
        }
    }

    /** From a state that has been observed. */
    final void beginPeriod() {
        period = period == null ? new Period() : period;
        period.drift = 0;
        Rows.copy(period.expected, martingale);
        if (!rates.isEmpty()) {
            Rows.fill(period.pulled, 0);
        }
        if (process.escrowed) {
            k.affine(period.atRisk, process.constants[observed][RISKY], martingale, 0);
            k.div(period.atRisk, period.atRisk, spot);
        }
        if (process.asset.quanto() != null) {
            Rows.fill(period.tilt, 0);
        }
        if (process.law != null) {
            Rows.copy(period.inverse, inverse);
            Rows.fill(period.departure, 0);
        }
    }

    /** Writes the spot's and any variance's rows of the period's innovations, once its end has been observed. */
    final void endPeriod(float[] excessReturn, float @Nullable [] ofVariance) {
        Period since = requireNonNull(period);
        k.div(excessReturn, martingale, since.expected);
        if (!rates.isEmpty()) {
            k.exp(scratch, since.pulled);
            k.div(excessReturn, excessReturn, scratch);
        }
        k.affine(excessReturn, since.drift == 0 ? 1 : StrictMath.exp(-since.drift), excessReturn, -1);
        if (process.escrowed) {
            k.mul(excessReturn, excessReturn, since.atRisk);
        }
        if (ofVariance != null) {
            k.mul(ofVariance, since.departure, since.inverse);
        }
        if (process.asset.quanto() != null) {
            k.exp(scratch, since.tilt);
            k.mul(excessReturn, excessReturn, scratch);
            if (ofVariance != null) {
                k.mul(ofVariance, ofVariance, scratch);
            }
        }
    }

    /** The spot, and then each extreme that is kept. */
    final List<float[]> levels() {
        return Stream.concat(
                        Stream.of(spot), Stream.ofNullable(excursions).flatMap(own -> own.observed.values().stream()))
                .toList();
    }
}
