package backstep.process;

import static java.util.Objects.requireNonNull;

import backstep.market.heston.Heston;
import backstep.market.surface.Surface;
import backstep.math.kernel.StepTable;
import backstep.math.kernel.VarianceTerms;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One step under stochastic volatility.
 *
 * @param usual its c, by y, is 1 over the variance that is usual at the step's start; null under Heston's model
 */
record VarianceStep(VarianceTerms terms, @Nullable StepTable usual) {
    /** One for each gap between the times, which must not cross an expiry. {@code drift} is that of the asset's normal between two times. */
    static VarianceStep[] along(VarianceLaw law, double[] times, DoubleBinaryOperator drift) {
        IdentityHashMap<LocalVolatility.Band, double[]> positions = new IdentityHashMap<>();
        VarianceStep[] steps = new VarianceStep[times.length - 1];
        Arrays.setAll(steps, step -> {
            double from = times[step];
            double length = length(times, step);
            double shift = drift.applyAsDouble(from, times[step + 1]);
            LocalVolatility local = law.local();
            if (local == null) {
                return new VarianceStep(terms(law, length, shift, null), null);
            }
            LocalVolatility.Band band = local.band(from + length / 2);
            double[] known = positions.computeIfAbsent(band, absent -> positions(law, band));
            return new VarianceStep(
                    terms(
                            law,
                            length,
                            shift,
                            Nodes.of(law, band, known, from, length).tabulated(band, 0, 0)),
                    usual(law, band, known, from));
        });
        return steps;
    }

    static VarianceTerms terms(VarianceLaw law, double length, double drift, VarianceTerms.@Nullable Levered levered) {
        Heston heston = law.heston();
        double decay = heston.decay(length);
        double lasting = length * heston.persistence(length);
        double pull = heston.theta() * heston.reversion() * lasting;
        double weight = lasting / (1 + decay);
        return new VarianceTerms(
                VarianceTerms.Line.of(pull, decay),
                VarianceTerms.Line.of(pull * lasting / 2, decay * lasting),
                VarianceTerms.Line.of(Math.max(heston.theta() * (length - lasting), 0), lasting),
                (float) weight,
                (float) heston.xi(),
                (float) heston.rho(),
                (float) (heston.rho() * (1 + heston.reversion() * weight)),
                law.decorrelation().coefficients(),
                (float) drift,
                levered);
    }

    /** By node: the l, g and excess of {@link VarianceTerms.Levered}, at the {@code reference} w. */
    record Nodes(double[] linear, double[] quadratic, double[] excess, double reference) {
        /** With the variance held at its expected value, the step is that of a local volatility. */
        static Nodes of(VarianceLaw law, LocalVolatility.Band band, double[] positions, double from, double length) {
            double reference = law.heston().mean(from, from + length) * length;
            VarianceLaw.Variances variances = law.variances(band.sections(), positions);
            StepMoments.Coefficients step = new StepMoments(variances, band.spacing(), from, from + length).solve();
            double[] excess = variances.at(from + length / 2);
            for (int node = 0; node < excess.length; node++) {
                step.linear()[node] /= Math.sqrt(reference);
                step.quadratic()[node] /= reference;
                excess[node] = step.linear()[node] - Math.sqrt(excess[node] * length / reference);
            }
            return new Nodes(step.linear(), step.quadratic(), excess, reference);
        }

        /** With l and g raised by so much at every node. */
        VarianceTerms.Levered tabulated(LocalVolatility.Band band, double inLinear, double inQuadratic) {
            float[] cells = new float[excess.length];
            for (int cell = 0; cell < cells.length; cell++) {
                cells[cell] = ((float) excess[cell] + (float) excess[Math.min(cell + 1, cells.length - 1)]) / 2;
            }
            return new VarianceTerms.Levered(
                    band.table(
                            Arrays.stream(linear).map(l -> l + inLinear).toArray(),
                            Arrays.stream(quadratic).map(g -> g + inQuadratic).toArray()),
                    cells,
                    (float) (1 / reference));
        }
    }

    /** Of a band's nodes, among those of the leverage function. */
    static double[] positions(VarianceLaw law, LocalVolatility.Band band) {
        return requireNonNull(law.leverage())
                .positions(Stream.of(band.sections())
                        .mapToDouble(Surface.Section::k)
                        .toArray());
    }

    static double length(double[] times, int step) {
        return Math.max(times[step + 1] - times[step], 1e-9);
    }

    private static StepTable usual(VarianceLaw law, LocalVolatility.Band band, double[] positions, double time) {
        double mean = law.heston().mean(time);
        double[] inverses = Arrays.stream(requireNonNull(law.leverage()).conditional(positions, time))
                .map(ratio -> 1 / (ratio * mean))
                .toArray();
        return band.table(inverses, inverses);
    }
}
