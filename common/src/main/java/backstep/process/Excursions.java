package backstep.process;

import static backstep.process.AssetProcess.HELD;
import static backstep.process.AssetProcess.ONE;
import static backstep.process.AssetProcess.ORIGIN;
import static backstep.process.AssetProcess.RISE;
import static java.util.Objects.requireNonNull;

import backstep.market.Extreme;
import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import java.util.EnumMap;
import java.util.Map;

/**
 * Draws how far one asset's paths go within their steps. Given a step's move d in the logarithm and its variance v, the extreme of a Brownian
 * bridge lies (d +- sqrt(d^2 - 2 v ln U)) / 2 from its start, for a uniform U. Where the volatility moves with the spot, v is taken half way
 * between the step's ends and that extreme. Trial steps give it there, so any kind of step serves. It serves one thread.
 */
final class Excursions {
    /** In deviations: a straight line is no guide to the volatility beyond this. */
    private static final double FURTHEST = 3;

    private static final float[] UP = Rows.constant(1);
    private static final float[] LEVEL = Rows.row();
    private static final float[] DOWN = Rows.constant(-1);

    /** Over the steps between the last two observations, in the asset's unit. */
    final Map<Extreme, float[]> observed = new EnumMap<>(Extreme.class);

    private final Map<Extreme, float[]> running = new EnumMap<>(Extreme.class);
    private final AssetPaths paths;
    private final RowFunctions k;
    private final float[][] trial = Rows.matrix(3);
    private final float[][] shocks;

    /** The step adds about a constant + linear z + quadratic z^2 to y, which starts at {@code origin}. */
    private final float[] origin = Rows.row();

    private final float[] linear = Rows.row();
    private final float[] quadratic = Rows.row();
    private final float[] move = Rows.row();
    private final float[] exponential = Rows.row();
    private final float[] reach = Rows.row();
    private final float[] scratch = Rows.row();

    Excursions(AssetPaths paths, int normals) {
        this.paths = paths;
        k = paths.k;
        shocks = new float[normals][];
        for (Extreme side : paths.process.grid.extremes()) {
            observed.put(side, Rows.row());
            running.put(side, Rows.constant(side.unseen()));
        }
    }

    private boolean isCurved(int step) {
        return !(paths.process.steps[step] instanceof Step.Lognormal);
    }

    /** Before a step is taken on these normals. */
    void begin(int step, float[][] normals) {
        System.arraycopy(normals, 0, shocks, 0, shocks.length);
        k.copy(origin, paths.state[0]);
        k.copy(scratch, after(step, DOWN));
        float[] up = after(step, UP);
        k.combine(linear, 0.5, up, -0.5, scratch);
        if (isCurved(step)) {
            k.clamp(linear, linear, 1e-6, Float.MAX_VALUE);
            k.combine(quadratic, 0.5, up, 0.5, scratch);
            k.combine(quadratic, 1, quadratic, -1, after(step, LEVEL));
        }
    }

    private float[] after(int step, float[] normal) {
        k.copy(trial[0], origin);
        Rows.copy(trial[1], paths.state[1]);
        shocks[0] = normal;
        paths.take(step, trial, shocks);
        return trial[0];
    }

    /** After the step, and before any dividend at its end. The bridge tends to lie below its chord where {@code normal} is negative. */
    void end(int step, float[] normal) {
        k.combine(move, 1, paths.state[0], -1, origin);
        paths.affine(move, step, ONE, move, RISE);
        paths.affine(origin, step, ONE, origin, ORIGIN);
        running.forEach((side, extreme) -> {
            k.affine(exponential, -side.sign(), normal, 0);
            k.distribution(exponential, 1, exponential, 0);
            k.clamp(exponential, exponential, 1e-7, 1);
            k.log(exponential, exponential);
            reach(side, linear);
            if (isCurved(step)) {
                k.combine(scratch, 0.25, move, 0.5, reach);
                k.div(scratch, scratch, linear);
                k.clamp(scratch, scratch, -FURTHEST, FURTHEST);
                k.mul(scratch, scratch, quadratic);
                k.combine(scratch, 1, linear, 2, scratch);
                k.clamp(scratch, scratch, 0, Float.MAX_VALUE);
                reach(side, scratch);
            }
            k.combine(reach, 1, reach, 1, origin);
            k.exp(reach, reach);
            paths.affine(reach, step, ONE, reach, HELD);
            k.extreme(side.sign(), extreme, extreme, reach);
        });
    }

    private void reach(Extreme side, float[] deviation) {
        k.mul(reach, deviation, deviation);
        k.mul(reach, reach, exponential);
        k.affine(reach, -2, reach, Float.MIN_NORMAL);
        k.mulAdd(reach, move, move, reach);
        k.sqrt(reach, reach);
        k.combine(reach, 0.5, move, 0.5 * side.sign(), reach);
    }

    /** Hands over the extremes so far, and starts afresh. */
    void observe() {
        running.forEach((side, extreme) -> {
            k.copy(requireNonNull(observed.get(side)), extreme);
            k.fill(extreme, side.unseen());
        });
    }
}
