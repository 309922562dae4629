package backstep.engine.solver;

import backstep.engine.paths.Grid;
import backstep.engine.paths.Simulation;
import backstep.process.TimeGrid;
import backstep.process.rates.RateModel;
import java.util.stream.Stream;

/**
 * What one path costs. All work is counted in one unit, a short step of one asset, so that no result depends on a clock.
 *
 * @param market of its steps
 * @param cash of the contract's events
 * @param rule of the exercise decisions
 */
public record PathWork(double market, double cash, double rule) {
    /** In short steps: a long one, the integral of a barrier, and a step under stochastic volatility. */
    public static final double LONG_STEP = 1.5;

    private static final double CROSSING = 2.5;
    public static final double STOCHASTIC_STEP = 3;

    /** What drawing its extremes multiplies a step by. */
    public static final double WATCHED = 3;

    /** {@code steps} are those of one asset, as so many short ones. */
    public static PathWork of(int assets, double steps, int events, int decisions) {
        return new PathWork(assets * steps, events * (0.6 + 0.06 * assets), decisions * (2.3 + 1.5 * assets));
    }

    public static PathWork of(Simulation simulation) {
        Grid grid = simulation.grid();
        double steps = Stream.of(grid.market().schemes())
                .mapToDouble(scheme -> simulation.model().isStochastic()
                        ? STOCHASTIC_STEP
                        : scheme == TimeGrid.Scheme.LONG ? LONG_STEP : 1)
                .sum();
        PathWork ofAssets = of(
                simulation.model().size(),
                steps * (grid.market().extremes().isEmpty() ? 1 : WATCHED)
                        + CROSSING * grid.triggers().size(),
                simulation.contract().events().size(),
                simulation.contract().stoppableEvents().length);
        double rates = simulation.model().rateModels().stream()
                .mapToDouble(RateModel::work)
                .sum();
        // A swap's bonds are worked out for its value, and again for the rule.
        double bonds = 0.1
                * simulation.contract().entered(0).size()
                * simulation.contract().events().size();
        return new PathWork(ofAssets.market + rates * grid.steps(), ofAssets.cash + bonds, ofAssets.rule + bonds);
    }

    /** Of a path that is valued once, with no hedge. */
    public double total() {
        return market + cash + rule;
    }
}
