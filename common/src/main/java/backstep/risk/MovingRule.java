package backstep.risk;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.solver.WarmStart;
import backstep.market.Shift;
import backstep.process.Model;
import backstep.support.Refusal;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * An exercise rule for markets near today's. A rule that is kept as it is loses the square of what the market has moved its boundary by.
 * This one's weights are linear in each thing that is shifted, so it loses only the fourth power. Each slope takes one more fit, on today's basis.
 */
final class MovingRule {
    /** The fits of a slope share their paths, so most of their noise cancels. */
    private static final long MOST_PATHS = 32_768;

    private final Policy priced;
    private final long fitPaths;

    /** By what a shift moves, as a shift of size zero: the furthest that it is taken. */
    private final Map<Shift, Shift> furthest = new HashMap<>();

    /** By the shifts that it was fitted after. */
    private final Map<List<Shift>, ExerciseRule> fitted = new HashMap<>();

    MovingRule(Policy priced, long fitPaths, Collection<List<Shift>> moves) {
        this.priced = priced;
        this.fitPaths = Math.min(fitPaths, MOST_PATHS);
        moves.stream()
                .flatMap(List::stream)
                .forEach(shift -> furthest.merge(
                        shift.sized(0), shift, (a, b) -> Math.abs(b.size()) > Math.abs(a.size()) ? b : a));
    }

    /** For a simulation that {@linkplain Simulation#onSameBasis keeps today's basis}, after shifts of the things that it was made for. */
    ExerciseRule after(List<Shift> shifts) {
        ExerciseRule rule = priced.rule();
        for (Shift shift : priced.simulation().contract().rights().isEmpty() ? List.<Shift>of() : shifts) {
            Shift end = requireNonNull(furthest.get(shift.sized(0)));
            if (end.size() != 0) {
                rule = rule.plus(shift.size() / end.size(), fit(List.of(end)), fit(List.of()));
            }
        }
        return rule;
    }

    private ExerciseRule fit(List<Shift> shifts) {
        ExerciseRule rule = fitted.get(shifts);
        if (rule == null) {
            Simulation today = priced.simulation();
            try {
                Model model = today.model().shifted(shifts);
                model.requireSound(today.contract().horizon());
                rule = WarmStart.refitted(priced.with(today.onSameBasis(model)), fitPaths)
                        .rule();
            } catch (Refusal impossibleAlone) {
                rule = shifts.isEmpty() ? priced.rule() : fit(List.of());
            }
            fitted.put(shifts, rule);
        }
        return rule;
    }
}
