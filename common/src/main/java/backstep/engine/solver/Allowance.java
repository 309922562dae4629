package backstep.engine.solver;

import backstep.settings.Settings;

/** The most {@linkplain PathWork work} that each stage of a trade may take. A core does some 2e8 units a second. */
public enum Allowance {
    /** The fitting sample of a rule that failed its check. */
    REFIT(4e8, false),
    /** The trial of a network against the pilot's hedge. */
    TRIAL(3e7, false),
    /** The chances of events, for a method that has no paths of its own. */
    ROUGH(6e6, false),
    /** The training of a network that is saved. */
    REUSE(2.5e8, false),
    /** The inner paths of a duality gap. */
    BOUNDS(2.5e10, false),
    /** The fitting sample of the rule that Greeks are taken under. */
    SHARPER_RULE(1.1e7, true),
    /** First derivatives and gammas, on four assets. */
    SLOPES(2.7e8, true),
    GAMMAS(2.3e8, true),
    /** Gammas on so many assets that they would otherwise be mere noise. */
    MANY_GAMMAS(2.3e10, true),
    /** All the markets of an explanation. */
    EXPLAIN(2.4e8, true),
    /** For a whole netting set: the sharper rules of its trades, the regressions of their future values, and its common paths. */
    SET_RULES(1.2e8, false),
    FUTURE_VALUES(1e8, false),
    EXPOSURE(3e8, false);

    private final double work;
    private final boolean followsTolerance;

    /** The work is that at a tolerance of 1 bp. */
    Allowance(double work, boolean followsTolerance) {
        this.work = work;
        this.followsTolerance = followsTolerance;
    }

    public double work(Settings settings) {
        return followsTolerance ? work * 1e-4 / settings.tolerance() : work;
    }

    /** The paths that it pays for, at so much work each. */
    public double paths(Settings settings, double each) {
        return work(settings) / each;
    }
}
