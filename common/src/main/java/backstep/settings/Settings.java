package backstep.settings;

import backstep.math.kernel.Engine;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.SortedMap;

/**
 * Every setting. {@code conf/defaults.conf} says what each means. A count of {@link #AUTO} lets the trade choose.
 *
 * @param tolerance a fraction of the scale, not basis points
 * @param values all of them as text, for the record of a run
 */
public record Settings(
        double tolerance,
        long seed,
        Engine engine,
        long minPaths,
        long maxPaths,
        ModelChoices model,
        NetworkChoices network,
        Regression bdnn,
        Regression lsmc,
        boolean controlVariates,
        PdeChoices pde,
        RiskChoices risk,
        ExposureChoices exposure,
        InputChoices input,
        Duration timeLimit,
        Duration spreadAbove,
        SortedMap<String, String> values)
        implements Serializable {

    public static final int AUTO = 0;

    /** The most that a quote may move is in volatility, not in points. */
    public record ModelChoices(
            Dynamics dynamics,
            RateDynamics rates,
            boolean hybrid,
            boolean repairCorrelation,
            int americanDates,
            int localVolSteps,
            double maxQuoteMove)
            implements Serializable {}

    public record NetworkChoices(
            int steps,
            int iterations,
            int paths,
            int width,
            double learningRate,
            int checkEvery,
            boolean perStep,
            boolean euler,
            boolean inSample)
            implements Serializable {}

    public record Regression(BasisKind basis, long fitPaths) implements Serializable {}

    public record PdeChoices(int points, int steps) implements Serializable {}

    public record RiskChoices(long outerPaths, int innerPaths, long greekPaths, int correlationPairs)
            implements Serializable {}

    public record ExposureChoices(long paths, long fitPaths) implements Serializable {}

    /** An empty encoding is detected, and an empty time zone is UTC for want of a choice. */
    public record InputChoices(
            DateOrder dateOrder,
            Decimal decimal,
            String encoding,
            String timeZone,
            double maxVolatility,
            double minRate,
            double maxRate,
            List<String> tags)
            implements Serializable {}

    /** How volatilities move. */
    public enum Dynamics {
        LOCAL,
        HESTON,
        LSV
    }

    /** How the rate of a trade with no underlyings moves. */
    public enum RateDynamics {
        HULL_WHITE,
        LMM
    }

    public enum BasisKind {
        CONTRACT,
        QUADRATIC
    }

    public enum DateOrder {
        AUTO,
        DMY,
        MDY
    }

    public enum Decimal {
        AUTO,
        POINT,
        COMMA
    }

    public static Settings defaults() {
        return new SettingsBuilder().build();
    }

    /** These settings with one changed. */
    public Settings with(String key, Object value) {
        SettingsBuilder builder = new SettingsBuilder();
        values.forEach(builder::set);
        return builder.set(key, value.toString()).build();
    }

    /** The count that was set, or else the automatic one. */
    public static long orAuto(long count, double automatic) {
        return count == AUTO ? Math.round(automatic) : count;
    }
}
