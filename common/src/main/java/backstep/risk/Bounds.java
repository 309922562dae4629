package backstep.risk;

import backstep.engine.paths.Policy;
import backstep.engine.solver.Allowance;
import backstep.engine.solver.Problem;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sample;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.product.Right;
import backstep.settings.Settings;
import java.io.Serializable;

/** A 95% interval for the true value of going on, in the contract's unit. */
public record Bounds(double lower, double upper) implements Serializable {
    private static final double QUANTILE = 1.959964;
    private static final int FIRST_PATHS = 512;
    private static final int MOST_PATHS = 1 << 20;

    /** In tolerances. Noise adds to the gap only where a decision is that close, so its effect is of the second order. */
    private static final double INNER_NOISE = 4;
    /** Few outer paths have any gap, so its variance means little on fewer than this. */
    private static final double SOUND_PATHS = 8192;

    /**
     * The policy's value on fresh paths, with the holder's duality gap above it and the issuer's below. Each is taken against
     * the other's frozen rule, so they bracket a game's value too. Each side may fail 2.5% of the time.
     *
     * @param fresh the policy's value on fresh paths
     * @param variance of one path's value
     */
    public static Bounds of(Problem problem, Policy policy, Estimate fresh, double variance, Workers workers) {
        return new Bounds(
                fresh.value() - reach(problem, policy, Right.ISSUER, fresh, variance, workers),
                fresh.value() + reach(problem, policy, Right.HOLDER, fresh, variance, workers));
    }

    private static double reach(
            Problem problem, Policy policy, Right side, Estimate fresh, double variance, Workers workers) {
        Estimate gap = problem.contract().rights().contains(side)
                ? gap(problem, policy, side, variance, workers)
                : new Estimate(0, 0);
        return gap.value() + QUANTILE * StrictMath.hypot(fresh.error(), gap.error());
    }

    /** Widened for a bias of either sign. */
    public Bounds allowingFor(double bias) {
        return new Bounds(lower - bias, upper + bias);
    }

    private static Estimate gap(Problem problem, Policy policy, Right side, double variance, Workers workers) {
        Settings.RiskChoices choices = problem.settings().risk();
        DualGap task = new DualGap(policy, side, variance, INNER_NOISE * problem.tolerance(), choices.innerPaths());
        Sample sample = choices.outerPaths() == Settings.AUTO
                ? Sample.grow(
                        task, Sampling.INDEPENDENT, FIRST_PATHS, MOST_PATHS, grown -> excess(problem, grown), workers)
                : Sample.of(task, Sampling.INDEPENDENT.atLeast((double) choices.outerPaths()), workers);
        return Moments.mean(sample.pooled(), 0);
    }

    private static double excess(Problem problem, Sample sample) {
        Estimate gap = Moments.mean(sample.pooled(), 0);
        double ratio = gap.error() / Math.max(problem.tolerance() / 2, gap.value() / 16);
        double affordable = Allowance.BOUNDS.paths(problem.settings(), 1 + sample.pooled()[DualGap.INNER_WORK]);
        double growth = Math.min(Math.max(SOUND_PATHS / sample.paths(), ratio * ratio), affordable);
        return growth < 1.2 ? 0 : Math.sqrt(growth);
    }
}
