package backstep.process;

import backstep.market.heston.Heston;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.noise.Noise;
import backstep.math.noise.Randomness;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Moments;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import backstep.testing.Stochastics;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The laws that a step must keep however long it is. */
class VarianceStepTest {
    private static final int BLOCKS = 1500;
    private static final Kernels K = Engine.VECTOR.kernels();
    private static final float[] ALL = Rows.constant(1);

    private static Model model(String market, Settings settings, String... names) {
        return Model.of(Books.market(market), List.of(names), "USD", 1, false, new Calibrations(settings.model()));
    }

    /** The mean of a row that is read off the paths after a year of even steps. */
    private static Estimate mean(Model model, int steps, BiConsumer<MarketPaths, float[]> read) {
        double[] times = IntStream.rangeClosed(0, steps)
                .mapToDouble(i -> (double) i / steps)
                .toArray();
        Noise noise = model.noise(Randomness.of(1, ""), "", times);
        MarketPaths paths = new MarketPaths(
                MarketProcess.of(model, TimeGrid.of(times, TimeGrid.Scheme.USUAL)), noise, K, List.of());
        BrownianMotion motion = new BrownianMotion(noise, K);
        double[] sums = new double[Moments.WIDTH];
        float[] row = Rows.row();
        for (int block = 0; block < BLOCKS; block++) {
            paths.start();
            paths.beginPeriod();
            for (int step = 0; step < steps; step++) {
                motion.draw(block, times[step], times[step + 1]);
                paths.step(step, motion);
            }
            paths.observe(steps);
            read.accept(paths, row);
            Moments.add(K, row, ALL, sums, 0);
        }
        return Moments.mean(sums, 0);
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource({"heston,-0.9,1", "heston,0.5,2", "lsv,-0.7,2"})
    void theSpotIsAMartingaleAndTheVarianceKeepsItsMomentsOnAnyStep(String dynamics, double rho, int steps) {
        Heston heston = new Heston(0.04, 0.8, 0.06, 1, rho);
        Model model = model(Ssvi.STEEP.market() + Stochastics.rows("A", heston), Stochastics.settings(dynamics), "A");
        Books.assertAgree(
                mean(model, steps, (paths, out) -> Rows.copy(out, paths.observed.spots()[0])), 1);
        double decay = Math.exp(-0.8);
        double expected = 0.06 - 0.02 * decay;
        double variance = 0.04 * decay * (1 - decay) / 0.8 + 0.06 * (1 - decay) * (1 - decay) / 1.6;
        Books.assertAgree(mean(model, steps, (paths, out) -> Rows.copy(out, paths.state[1])), expected);
        Books.assertAgree(
                mean(model, steps, (paths, out) -> K.mul(out, paths.state[1], paths.state[1])),
                expected * expected + variance);
    }

    @Test
    void aHedgesGainsHaveNoMeanUnderAQuantoAndACashDividend() {
        String market = Stochastics.MARKET.replace("spot,A,,", "spot,A,EUR,")
                + "rate,EUR,,,,0\nvol,EURUSD,,,,0.3\ncorrelation,A,EURUSD,,,0.8\ndividend_cash,A,,0.5,,5\n";
        Model model = model(market, Stochastics.HESTON, "A");
        Books.assertAgree(mean(model, 4, (paths, out) -> paths.endPeriod(new float[][] {out}, Rows.matrix(1))), 0);
        Books.assertAgree(mean(model, 4, (paths, out) -> paths.endPeriod(Rows.matrix(1), new float[][] {out})), 0);
    }

    /**
     * B's variance is constant, so the covariance of the logarithms is the correlation, times B's volatility, times the integral of
     * E sqrt(v), which comes here from the noncentral chi-squared law. With a rho of zero, A's drift adds nothing to it.
     */
    @Test
    void assetsKeepTheirCovarianceWhereAVarianceIsOftenZero() {
        String market = Books.MARKET_HEADER + "rate,USD,,,,0\nspot,A,,,,1\nspot,B,,,,1\ncorrelation,A,B,,,0.9\n"
                + Stochastics.rows("A", new Heston(0.04, 1, 0.04, 1, 0))
                + Stochastics.rows("B", new Heston(0.09, 1, 0.09, 0, 0));
        double roots = new GaussIntegratorFactory().legendre(32, 0, 1).integrate(time -> {
            double scale = (1 - Math.exp(-time)) / 2;
            PoissonDistribution terms = new PoissonDistribution(0.04 * Math.exp(-time) / scale);
            return Math.sqrt(scale)
                    * IntStream.range(0, 300)
                            .mapToDouble(n -> terms.probability(n)
                                    * Math.exp(Gamma.logGamma(n + 0.58) - Gamma.logGamma(n + 0.08)))
                            .sum();
        });
        Estimate covariance = mean(model(market, Stochastics.HESTON, "A", "B"), 12, (paths, out) -> {
            K.affine(out, 1, paths.state[2], 0.045);
            K.mul(out, out, paths.state[0]);
        });
        Books.assertAgree(covariance, 0.9 * 0.3 * roots);
    }
}
