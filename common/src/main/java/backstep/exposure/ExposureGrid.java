package backstep.exposure;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.Grid;
import backstep.engine.solver.Problem;
import backstep.market.Time;
import backstep.product.Contract;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The steps and hedging periods on which a trade's future values are taken. They keep to whole days where they can, so that trades share them. */
final class ExposureGrid {
    private static final int PERIODS = 12;
    private static final int WEEK = 7;
    private static final int EARLY_WEEKS = 8;

    private ExposureGrid() {}

    /** Whether two grids would take its paths visibly apart, as they would a variance's or an extreme's. */
    static boolean isFine(Problem problem) {
        return problem.model().isStochastic() || !problem.contract().extremes().isEmpty();
    }

    /** A few of the first days, and then every week, or every second and later every fourth. */
    private static double[] days(double horizon, boolean fine) {
        IntStream weeks = IntStream.rangeClosed(1, (int) (horizon * Time.DAYS_A_YEAR / WEEK))
                .filter(week -> fine || week == 1 || week % (week < EARLY_WEEKS ? 2 : 4) == 0)
                .map(week -> WEEK * week);
        return IntStream.concat(fine ? IntStream.of(1, 2, 3, 5, 10) : IntStream.of(1, 3), weeks)
                .sorted()
                .mapToDouble(day -> day / Time.DAYS_A_YEAR)
                .toArray();
    }

    static Grid of(Problem problem, double[] dates) {
        return of(problem, dates, days(problem.contract().horizon(), true));
    }

    /** One that {@link #isFine} steps through all the given times. */
    static Grid of(Problem problem, double[] dates, double[] all) {
        Contract contract = problem.contract();
        double[] coarse = days(contract.horizon(), false);
        double[] stops = isFine(problem) ? all : problem.model().needsSteps() ? coarse : new double[0];
        return Grid.through(
                contract,
                problem.model(),
                withRebalancing(contract, dates, coarse),
                Grid.Spacing.WHOLE.stoppingAt(stops));
    }

    /** The dates, and those of some days that fall in a long gap between them and the contract's own. */
    private static double[] withRebalancing(Contract contract, double[] dates, double[] days) {
        NavigableSet<Double> ends = new TreeSet<>(List.of(0.0));
        Arrays.stream(dates).forEach(ends::add);
        contract.events().stream()
                .filter(event -> !event.routine() || event.stoppable())
                .forEach(event -> ends.add(event.years()));
        double gap = contract.horizon() / PERIODS;
        DoubleStream.Builder more = DoubleStream.builder();
        for (double day : days) {
            Double next = ends.ceiling(day);
            if (next != null && day - requireNonNull(ends.floor(day)) > 0.7 * gap && next - day > 0.3 * gap) {
                ends.add(day);
                more.add(day);
            }
        }
        return DoubleStream.concat(Arrays.stream(dates), more.build()).sorted().toArray();
    }
}
