package backstep.standing;

import backstep.engine.solver.Problem;
import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.process.Model;
import backstep.product.Today;
import backstep.risk.Repricing;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A derivative by repricing, and whether repricing can give one. */
final class Slopes {
    private Slopes() {}

    /** A Greek leaves today's barriers as they were settled, and a scenario does not. */
    static boolean settlesAlike(Problem problem, Shift shift) {
        Model moved = problem.model().shifted(shift);
        Today again = problem.contract().today(moved);
        Today settled = problem.contract().todayAfterBump(moved, problem.model());
        return again.continues() == settled.continues()
                && again.choices().size() == settled.choices().size()
                && Math.abs(again.dues() - settled.dues()) < 1e-12
                && Arrays.equals(again.state(), settled.state());
    }

    /** Whether the state that today's fixing leaves has no kink within a shift each way. Repricing across one gives no slope. */
    static boolean isStraightToday(Problem problem, Shift shift) {
        List<double[]> states = Stream.of(-1, 0, 1)
                .map(side -> problem.contract()
                        .today(problem.model().shifted(shift.times(side)))
                        .state())
                .toList();
        return IntStream.range(0, states.get(1).length)
                .allMatch(row -> Math.abs(states.get(0)[row] - 2 * states.get(1)[row] + states.get(2)[row])
                        <= 1e-3 * Math.abs(states.get(0)[row] - states.get(2)[row]) + 1e-12);
    }

    /** Richardson's, from one shift and from twice it each way. What the two differ by counts as its error too. */
    static Estimate slope(List<Repricing> four, double size) {
        double near = (four.get(0).change() - four.get(1).change()) / (2 * size);
        double far = (four.get(2).change() - four.get(3).change()) / (4 * size);
        double error = (4 * (four.get(0).error() + four.get(1).error()) / (2 * size)
                        + (four.get(2).error() + four.get(3).error()) / (4 * size))
                / 3;
        return new Estimate((4 * near - far) / 3, Math.hypot(error, (near - far) / 3));
    }
}
