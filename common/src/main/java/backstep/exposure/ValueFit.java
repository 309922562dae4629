package backstep.exposure;

import backstep.engine.approximation.Spread;
import backstep.engine.approximation.ValueTerms;
import backstep.engine.approximation.ValueVariables;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.Gram;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.regression.LeastSquares;
import backstep.math.sampling.Sampling;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The regression of the value of going on, on one date, in the contract's unit. The weights end with a zero bias. */
public record ValueFit(List<Spread> spreads, float[] weights) implements Serializable {
    /** A fit is cut short where it has fewer live paths than this for each term. */
    private static final int PATHS_A_TERM = 8;

    /** Beside terms of about unit size, it holds back those that few paths reach. */
    private static final double RIDGE = 0.05;

    /** One for each of the dates before the contract's last event, from the hedged values of so many Sobol' points. */
    static List<ValueFit> of(Policy policy, double[] dates, long paths) {
        FutureRun run = new FutureRun(policy, null, dates);
        ForwardPass forward = run.forward;
        Kernels k = forward.k;
        Simulation simulation = policy.simulation();
        ValueVariables source = ValueVariables.of(
                simulation.contract(), simulation.model(), FutureRun.live(simulation.contract(), dates), k);
        ValueTerms terms = new ValueTerms(source, k);
        BrownianMotion motion = simulation.motion("future values", Sampling.SOBOL, k);
        float[][][] variables = new float[run.liveDates()][0][];
        List<Equations> all = new ArrayList<>();
        for (int block = 0; block < paths / Rows.LANES && variables.length > 0; block++) {
            run.simulate(motion, block, date -> {
                float[][] seen = source.at(date, forward.market.observed.spots(), forward.contract.seen);
                variables[date] = variables[date].length == 0 ? Rows.matrix(seen.length) : variables[date];
                Rows.copy(variables[date], seen);
            });
            for (int date = 0; date < variables.length; date++) {
                if (block == 0) {
                    all.add(new Equations(terms, variables[date], run.alive[date], k));
                }
                k.div(run.later[date], run.later[date], run.discounts[date]);
                all.get(date).add(variables[date], run.later[date], run.alive[date]);
            }
        }
        return all.stream().map(Equations::solve).toList();
    }

    private static final class Equations {
        private final ValueTerms terms;
        private final List<Spread> spreads;
        private final Gram gram;
        private final float[][] rows;

        /** The first block sets the knots. */
        Equations(ValueTerms terms, float[][] variables, float[] alive, Kernels k) {
            this.terms = terms;
            spreads = Stream.of(variables).map(row -> Spread.of(row, alive)).toList();
            rows = new float[terms.of(variables, spreads).length + 1][];
            gram = new Gram(rows.length, k);
        }

        void add(float[][] variables, float[] target, float[] alive) {
            System.arraycopy(terms.of(variables, spreads), 0, rows, 0, rows.length - 1);
            rows[rows.length - 1] = target;
            gram.add(rows, alive);
        }

        ValueFit solve() {
            int size = rows.length - 1;
            double[] packed = new double[Gram.packedLength(rows.length)];
            gram.drainTo(packed, 0);
            for (int term = 2; term < size; term++) {
                packed[Gram.packedLength(term + 1) - 1] += RIDGE;
            }
            double[] fitted = LeastSquares.solve(packed, size, (int) Math.min(size, 1 + packed[0] / PATHS_A_TERM));
            return new ValueFit(spreads, Rows.weights(size, term -> fitted[term]));
        }
    }
}
