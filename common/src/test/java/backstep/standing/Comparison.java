package backstep.standing;

import backstep.math.sampling.Estimate;
import java.util.Locale;

/**
 * Two figures that should agree, or of which the first should be no less.
 *
 * @param allowed what may lie between them beyond their errors, such as a fitted rule's loss
 */
record Comparison(String what, Estimate actual, Estimate expected, double allowed, boolean oneSided) {
    static Comparison of(String what, Estimate actual, Estimate expected, double allowed) {
        return new Comparison(what, actual, expected, allowed, false);
    }

    /** For figures that must have the same bits. */
    static Comparison same(String what, Object actual, Object expected) {
        return of(what, new Estimate(actual.equals(expected) ? 0 : 1, 0), new Estimate(0, 0), 0);
    }

    /** The gap beyond what is allowed, in standard errors and with its sign. */
    double errors() {
        double gap = actual.value() - expected.value();
        double beyond = oneSided && gap > 0 ? 0 : Math.max(Math.abs(gap) - allowed, 0);
        return beyond == 0 ? 0 : Math.copySign(beyond / Math.hypot(actual.error(), expected.error()), gap);
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%s: %.6g +- %.2g against %.6g +- %.2g (%.1f errors)",
                what,
                actual.value(),
                actual.error(),
                expected.value(),
                expected.error(),
                errors());
    }
}
