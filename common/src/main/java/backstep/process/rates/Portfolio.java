package backstep.process.rates;

import java.util.Arrays;
import java.util.NavigableMap;

/**
 * Amounts of zero-coupon bonds, as of one time.
 *
 * @param maturities rising
 * @param weights what each holding would then be worth on today's curve
 */
public record Portfolio(double[] maturities, double[] weights) {
    public static Portfolio of(NavigableMap<Double, Double> byMaturity) {
        return new Portfolio(
                byMaturity.keySet().stream().mapToDouble(Double::doubleValue).toArray(),
                byMaturity.values().stream().mapToDouble(Double::doubleValue).toArray());
    }

    /** Of one bond that would be worth 1. */
    public static Portfolio ofBond(double maturity) {
        return new Portfolio(new double[] {maturity}, new double[] {1});
    }

    /** Its value on today's curve. */
    public double forward() {
        return Arrays.stream(weights).sum();
    }
}
