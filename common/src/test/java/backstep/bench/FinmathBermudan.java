package backstep.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.finmath.exception.CalculationException;
import net.finmath.marketdata.model.curves.ForwardCurveInterpolation;
import net.finmath.montecarlo.BrownianMotionFromMersenneRandomNumbers;
import net.finmath.montecarlo.interestrate.LIBORMonteCarloSimulationFromLIBORModel;
import net.finmath.montecarlo.interestrate.models.LIBORMarketModelFromCovarianceModel;
import net.finmath.montecarlo.interestrate.models.covariance.AbstractLIBORCovarianceModel;
import net.finmath.montecarlo.interestrate.models.covariance.AbstractLIBORCovarianceModelParametric;
import net.finmath.montecarlo.interestrate.products.BermudanSwaption;
import net.finmath.montecarlo.process.EulerSchemeFromProcessModel;
import net.finmath.stochastic.RandomVariable;
import net.finmath.stochastic.Scalar;
import net.finmath.time.TimeDiscretization;
import net.finmath.time.TimeDiscretizationFromArray;

/** Times finmath-lib on the eleven-year Bermudan of two factors, once it is warm, and prints JSON: ERROR. It adds batches of paths until their mean has that standard error, since one run of them all would not fit in memory. */
public final class FinmathBermudan {
    private static final int FORWARDS = 44;
    private static final int FIRST = 4;
    private static final int PATHS = 50_000;
    private static final TimeDiscretization QUARTERS = new TimeDiscretizationFromArray(0.0, FORWARDS, 0.25);

    private FinmathBermudan() {}

    public static void main(String[] args) throws CalculationException {
        double wanted = Double.parseDouble(args[0]);
        value(-1);
        long start = System.nanoTime();
        double sum = 0;
        double variance = 0;
        int batches = 0;
        do {
            RandomVariable value = value(batches++);
            sum += value.getAverage();
            variance += value.getVariance() / PATHS;
        } while (Math.sqrt(variance) / batches > wanted);
        System.out.printf(
                Locale.ROOT,
                "{\"price\": %s, \"error\": %s, \"paths\": %d, \"seconds\": %s}%n",
                sum / batches,
                Math.sqrt(variance) / batches,
                batches * PATHS,
                (System.nanoTime() - start) / 1e9);
    }

    private static RandomVariable value(int seed) throws CalculationException {
        LIBORMarketModelFromCovarianceModel model = new LIBORMarketModelFromCovarianceModel(
                QUARTERS,
                ForwardCurveInterpolation.createForwardCurveFromForwards(
                        "forwards", new double[] {0, 11}, new double[] {0.1, 0.1}, 0.25),
                new TwoFactors());
        int periods = FORWARDS - FIRST;
        boolean[] exercises = new boolean[periods];
        Arrays.fill(exercises, true);
        Function<IntToDoubleFunction, double[]> each =
                cell -> IntStream.range(0, periods).mapToDouble(cell).toArray();
        return new BermudanSwaption(
                        exercises,
                        each.apply(i -> (FIRST + i) / 4.0),
                        each.apply(i -> 0.25),
                        each.apply(i -> (FIRST + i + 1) / 4.0),
                        each.apply(i -> 1),
                        each.apply(i -> 0.1))
                .getValue(
                        0.0,
                        new LIBORMonteCarloSimulationFromLIBORModel(new EulerSchemeFromProcessModel(
                                model, new BrownianMotionFromMersenneRandomNumbers(QUARTERS, 2, PATHS, 2 + seed))));
    }

    /** The case's loadings, at the middle of each quarter. */
    private static final class TwoFactors extends AbstractLIBORCovarianceModel {
        TwoFactors() {
            super(QUARTERS, QUARTERS, 2);
        }

        @Override
        public RandomVariable[] getFactorLoading(int step, int forward, RandomVariable[] state) {
            double left = (forward - step - 0.5) / 4;
            return new RandomVariable[] {
                new Scalar(left > 0 ? 0.15 : 0), new Scalar(left > 0 ? 0.15 - Math.sqrt(0.009 * left) : 0)
            };
        }

        @Override
        public RandomVariable getFactorLoadingPseudoInverse(int step, int forward, int factor, RandomVariable[] state) {
            throw new UnsupportedOperationException();
        }

        @Override
        public AbstractLIBORCovarianceModelParametric getCloneWithModifiedData(Map<String, Object> changes) {
            throw new UnsupportedOperationException();
        }
    }
}
