package backstep.product.script;

import backstep.math.sampling.Estimate;
import backstep.testing.Rates;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;

/** The same as {@link LibraryValues}, for the samples on Hull-White's rate. */
final class RateLibraryValues {
    private RateLibraryValues() {}

    /** A call at par, in two years, on the five-year bond of 4.5%. Under the measure of that date's own bond, the short rate is normal about its forward. */
    private static double call() {
        double variance = 1e-4 * Rates.duration(0.1, 2);
        NormalDistribution normal = new NormalDistribution(0, Math.sqrt(variance));
        DoubleUnaryOperator bond = x -> IntStream.rangeClosed(1, 3)
                .mapToDouble(year -> (year == 3 ? 1.045 : 0.045)
                        * Math.exp(-0.04 * year
                                - Rates.duration(0.05, year) * (x + Rates.duration(0.05, year) * variance / 2)))
                .sum();
        return Math.exp(-0.08)
                * Rates.integral(x -> Math.max(bond.applyAsDouble(x) - 1, 0) * normal.density(x), -0.12, 0.12);
    }

    static Map<String, Supplier<Estimate>> checks() {
        double bond = Math.exp(-0.2)
                + IntStream.rangeClosed(1, 5)
                        .mapToDouble(year -> 0.045 * Math.exp(-0.04 * year))
                        .sum();
        return Map.of(
                "callable-5nc2",
                () -> new Estimate(bond - call(), 1e-8),
                "cancellable-5nc2",
                () -> new Estimate(1 - bond + call(), 1e-8));
    }
}
