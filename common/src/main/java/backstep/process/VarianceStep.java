package backstep.process;

import static java.util.Objects.requireNonNull;

import backstep.market.heston.Heston;
import backstep.market.surface.Surface;
import backstep.math.kernel.StepTable;
import backstep.process.variance.Decorrelation;
import backstep.process.variance.Leverage;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The constants of one step under stochastic volatility, for {@link VarianceStepper}. Given the variance v at its start, the mean m of the
 * next variance, that one's variance over xi^2, and the expected integral w of the variance are each a constant plus a slope times v.
 *
 * @param weight what the integral gains for each unit by which the next variance is above its mean
 * @param reference w where v has its expected value
 * @param exponential whether any path can be near enough to zero for the scheme's exponential branch
 * @param tables null under Heston's model
 */
record VarianceStep(
        Line mean,
        Line spread,
        Line integral,
        double weight,
        double reference,
        boolean exponential,
        @Nullable Tables tables) {
    record Line(double constant, double slope) {}

    /**
     * By y. With the variance held still, a step would move y by about l sqrt(w) z + g w z^2, as under a local volatility.
     *
     * @param first l at the reference w, and g
     * @param second how much more l is there than at a w of zero, and 1 over the variance that is usual at the step's start
     */
    record Tables(StepTable first, StepTable second) {}

    /** One for each gap between the times, which must not cross an expiry. */
    static VarianceStep[] along(VarianceLaw law, double[] times) {
        Map<LocalVolatility.Band, double[]> positions = new IdentityHashMap<>();
        VarianceStep[] steps = new VarianceStep[times.length - 1];
        Arrays.setAll(steps, step -> of(law, times[step], Math.max(times[step + 1] - times[step], 1e-9), positions));
        return steps;
    }

    private static VarianceStep of(
            VarianceLaw law, double from, double length, Map<LocalVolatility.Band, double[]> positions) {
        Heston heston = law.heston();
        double decay = heston.decay(length);
        double lasting = length * heston.persistence(length);
        double pull = heston.theta() * heston.reversion() * lasting;
        double reference = heston.mean(from, from + length) * length;
        return new VarianceStep(
                new Line(pull, decay),
                new Line(pull * lasting / 2, decay * lasting),
                new Line(Math.max(heston.theta() * (length - lasting), 0), lasting),
                lasting / (1 + decay),
                reference,
                heston.xi() * heston.xi() > 2 * Decorrelation.SWITCH * heston.reversion() * heston.theta(),
                law.local() == null ? null : tables(law, from, length, reference, positions));
    }

    private static Tables tables(
            VarianceLaw law, double from, double length, double reference, Map<LocalVolatility.Band, double[]> known) {
        Leverage leverage = requireNonNull(law.leverage());
        LocalVolatility.Band band = requireNonNull(law.local()).band(from + length / 2);
        double[] positions = known.computeIfAbsent(
                band,
                absent -> leverage.positions(Stream.of(band.sections())
                        .mapToDouble(Surface.Section::k)
                        .toArray()));
        VarianceLaw.Variances variances = law.variances(band.sections(), positions);
        StepMoments.Coefficients step = new StepMoments(variances, band.spacing(), from, from + length).solve();
        double[] excess = variances.at(from + length / 2);
        double[] usual = leverage.conditional(positions, from);
        double mean = law.heston().mean(from);
        for (int node = 0; node < excess.length; node++) {
            step.linear()[node] /= Math.sqrt(reference);
            step.quadratic()[node] /= reference;
            excess[node] = step.linear()[node] - Math.sqrt(excess[node] * length / reference);
            usual[node] = 1 / (usual[node] * mean);
        }
        return new Tables(band.table(step.linear(), step.quadratic()), band.table(excess, usual));
    }
}
