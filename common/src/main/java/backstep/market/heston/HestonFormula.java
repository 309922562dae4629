package backstep.market.heston;

import backstep.market.Black;
import java.util.Arrays;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.FastMath;

/**
 * Heston's (1993) values of European options of one expiry, on a martingale that starts at 1. It is Lewis's integral of what they
 * differ from Black's by, which is smooth and small, on Gauss-Legendre panels. All strikes share the characteristic function.
 */
public final class HestonFormula {
    private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(16);

    /** The most that the integrand's phase may turn within a panel. */
    private static final double TURN = 14;

    private static final double NEGLIGIBLE = 1e-11;
    private static final int MOST_PANELS = 2000;

    private final Heston heston;
    private final double time;
    private final double variance;

    public HestonFormula(Heston heston, double time) {
        this.heston = heston;
        this.time = time;
        variance = heston.mean(0, time) * time;
    }

    /** The expectation of (sign x (X - strike))+. */
    public double value(double sign, double strike) {
        if (strike <= 0 || time <= 0) {
            return Math.max(sign * (1 - strike), 0);
        }
        return Math.max(sign * (1 - strike), 0) + outOfTheMoney(new double[] {FastMath.log(strike)})[0];
    }

    /** By log strike: a put's value below 0, and a call's above. */
    public double[] outOfTheMoney(double[] strikes) {
        double[] sums = new double[strikes.length];
        double frequency = Arrays.stream(strikes).map(Math::abs).max().orElse(0)
                + Math.min(
                        Math.abs(heston.rho())
                                * (heston.v0() + heston.reversion() * heston.theta() * time)
                                / (heston.xi() + 1e-9),
                        4 * Math.sqrt(variance));
        double from = 0;
        double size = 1;
        for (int panel = 0; panel < MOST_PANELS && (size > NEGLIGIBLE || from * from * variance < 50); panel++) {
            // Fat tails put a singularity near the origin, so the panels start narrow.
            double width = Math.min(1 + 1.5 * from, TURN / (frequency + 1e-9));
            size = addPanel(from, width, strikes, sums);
            from += width;
        }
        Arrays.setAll(sums, i -> {
            double strike = FastMath.exp(strikes[i]);
            return Math.max(
                    0,
                    Black.value(strike < 1 ? -1 : 1, 1, strike, Math.sqrt(variance))
                            + Math.sqrt(strike) * sums[i] / Math.PI);
        });
        return sums;
    }

    /** Returns a bound on the integral of the integrand's size over the panel. */
    private double addPanel(double from, double width, double[] strikes, double[] sums) {
        double size = 0;
        for (int point = 0; point < RULE.getNumberOfPoints(); point++) {
            double u = from + width * (1 + RULE.getPoint(point)) / 2;
            double square = u * u + 0.25;
            Complex excess = characteristic(u, square)
                    .negate()
                    .add(FastMath.exp(-variance * square / 2))
                    .multiply(RULE.getWeight(point) * width / 2 / square);
            for (int i = 0; i < sums.length; i++) {
                sums[i] += excess.getReal() * FastMath.cos(u * strikes[i])
                        + excess.getImaginary() * FastMath.sin(u * strikes[i]);
            }
            size += Math.abs(excess.getReal()) + Math.abs(excess.getImaginary());
        }
        return size;
    }

    /** Of ln X, at u - i/2. This form crosses no branch cut (Albrecher and others, 2007), and never divides by xi. */
    private Complex characteristic(double u, double square) {
        double xi = heston.xi();
        Complex beta = new Complex(heston.reversion() - heston.rho() * xi / 2, -heston.rho() * xi * u);
        Complex d = beta.multiply(beta).add(xi * xi * square).sqrt();
        Complex inverse = beta.add(d).reciprocal();
        Complex root = inverse.multiply(-square);
        Complex g = root.multiply(inverse).multiply(xi * xi);
        Complex decay = d.multiply(-time).exp();
        Complex grown = Complex.ONE.subtract(decay);
        Complex ofStart = root.multiply(grown).divide(Complex.ONE.subtract(g.multiply(decay)));
        Complex ratio = grown.divide(Complex.ONE.subtract(g));
        Complex x = g.multiply(ratio);
        Complex logOverX = x.abs() < 1e-5
                ? Complex.ONE.subtract(x.multiply(0.5))
                : x.add(1).log().divide(x);
        Complex ofMean = root.multiply(
                inverse.multiply(ratio).multiply(logOverX).multiply(-2).add(time));
        return ofMean.multiply(heston.reversion() * heston.theta())
                .add(ofStart.multiply(heston.v0()))
                .exp();
    }
}
