package backstep.process;

import backstep.market.heston.Heston;
import backstep.market.surface.Surface;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.kernel.StepTable;
import backstep.math.kernel.VarianceTerms;
import backstep.process.variance.Leverage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One step under Heston's model, or under that model with a leverage function. The constants are then the l, g and excess of
 * {@link VarianceTerms.Levered} at each node in turn. The variance does not depend on them, and y only through their values where
 * it stands. So two more steps, with l and then g raised, give every derivative.
 */
final class VarianceStep implements Step {
    /** Of l. That of g moves y by about as much. */
    private static final double BUMP = 0.002;

    final VarianceTerms terms;

    /** Its c, by y, is 1 over the variance that is usual at the step's start. It is null under Heston's model. */
    final @Nullable StepTable usual;

    private final VarianceLaw law;
    private final double length;

    /** The w at which l is tabulated. */
    private final double reference;

    private final LocalVolatility.@Nullable Band band;
    private final float[] nodes;
    private final List<VarianceTerms> raised = new ArrayList<>();

    /** One for each gap between the times, which must not cross an expiry. */
    static VarianceStep[] along(VarianceLaw law, double[] times) {
        IdentityHashMap<LocalVolatility.Band, double[]> positions = new IdentityHashMap<>();
        return IntStream.range(0, times.length - 1)
                .mapToObj(step -> new VarianceStep(law, times[step], times[step + 1], positions))
                .toArray(VarianceStep[]::new);
    }

    /** With the variance held at its expected value, the step is that of a local volatility. */
    private VarianceStep(
            VarianceLaw law, double from, double to, IdentityHashMap<LocalVolatility.Band, double[]> known) {
        this.law = law;
        length = Math.max(to - from, 1e-9);
        reference = law.heston().mean(from, from + length) * length;
        LocalVolatility local = law.local();
        Leverage leverage = law.leverage();
        if (local == null || leverage == null) {
            band = null;
            nodes = new float[0];
            usual = null;
        } else {
            band = local.band(from + length / 2);
            double[] positions = known.computeIfAbsent(
                    band,
                    own -> leverage.positions(Stream.of(own.sections())
                            .mapToDouble(Surface.Section::k)
                            .toArray()));
            VarianceLaw.Variances variances = law.variances(band.sections(), positions);
            StepMoments.Coefficients step = new StepMoments(variances, band.spacing(), from, from + length).solve();
            double[] middle = variances.at(from + length / 2);
            nodes = new float[3 * middle.length];
            for (int node = 0; node < middle.length; node++) {
                double linear = step.linear()[node] / Math.sqrt(reference);
                nodes[3 * node] = (float) linear;
                nodes[3 * node + 1] = (float) (step.quadratic()[node] / reference);
                nodes[3 * node + 2] = (float) (linear - Math.sqrt(middle[node] * length / reference));
            }
            double mean = law.heston().mean(from);
            double[] inverses = leverage.conditional(positions, from);
            Arrays.setAll(inverses, node -> 1 / (inverses[node] * mean));
            usual = band.table(inverses, inverses);
        }
        terms = terms(0, 0);
    }

    /** With l and g raised by so much at every node. */
    private VarianceTerms terms(double inLinear, double inQuadratic) {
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
                band == null ? null : tabulated(band, inLinear, inQuadratic));
    }

    private VarianceTerms.Levered tabulated(LocalVolatility.Band on, double inLinear, double inQuadratic) {
        double[] linear = new double[LocalVolatility.NODES];
        double[] quadratic = new double[linear.length];
        float[] excess = new float[linear.length];
        for (int node = 0; node < linear.length; node++) {
            linear[node] = nodes[3 * node] + inLinear;
            quadratic[node] = nodes[3 * node + 1] + inQuadratic;
            excess[node] = (nodes[3 * node + 2] + nodes[3 * Math.min(node + 1, linear.length - 1) + 2]) / 2;
        }
        return new VarianceTerms.Levered(on.table(linear, quadratic), excess, (float) (1 / reference));
    }

    @Override
    public void take(Kernels k, float[][] state, float[][] shocks) {
        k.varianceStep(state[0], state[1], state[2], shocks, terms);
    }

    @Override
    public double[] constants() {
        return Rows.widened(nodes);
    }

    private synchronized List<VarianceTerms> raised() {
        if (raised.isEmpty()) {
            raised.addAll(List.of(terms(BUMP, 0), terms(0, BUMP / Math.sqrt(reference))));
        }
        return raised;
    }

    /** It leaves out the derivative in the shock, which moves the variance too. */
    @Override
    public void differentiate(Kernels k, Taken taken, float[] adjoint, double[] gradient) {
        float[] y = taken.state()[0];
        VarianceTerms.Levered levered = terms.leverage();
        if (levered == null) {
            Rows.fill(y, 1);
        } else {
            float[][] slopes = slopes(k, taken);
            StepTable table = levered.table();
            for (int i = 0, count = Rows.nonZero(adjoint, taken.lanes()); i < count; i++) {
                int lane = taken.lanes()[i];
                double position = y[lane] * table.scale() + table.offset();
                double held = Math.max(0, Math.min(LocalVolatility.NODES - 1.001, position));
                double fraction = held - (int) held;
                double rise = 0;
                for (int column = 0, at = 3 * (int) held; column < 3; column++, at++) {
                    double slope = adjoint[lane] * slopes[column][lane];
                    gradient[at] += slope - fraction * slope;
                    gradient[at + 3] += fraction * slope;
                    rise += slopes[column][lane] * (nodes[at + 3] - nodes[at]);
                }
                y[lane] = (float) (held == position ? 1 + table.scale() * rise : 1);
            }
        }
        Rows.fill(taken.shocks()[0], 0);
    }

    /** Of the next y, in l, in g and in the excess. */
    private float[][] slopes(Kernels k, Taken taken) {
        float[][] rows = taken.rows();
        for (int i = 0; i < 2; i++) {
            Rows.copy(rows[i], taken.state()[0]);
            Rows.copy(rows[2], taken.state()[1]);
            k.varianceStep(rows[i], rows[2], rows[3], taken.shocks(), raised().get(i));
            k.combine(rows[i], 1, rows[i], -1, taken.next());
            k.affine(rows[i], (i == 0 ? 1 : Math.sqrt(reference)) / BUMP, rows[i], 0);
        }
        VarianceTerms.Line integral = terms.integral();
        k.affine(rows[2], integral.slope() / reference, taken.state()[1], integral.constant() / reference - 1);
        k.clamp(rows[2], rows[2], -1, VarianceTerms.FAR);
        k.mul(rows[2], rows[2], rows[0]);
        return rows;
    }
}
