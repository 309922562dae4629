package backstep.job.portfolio;

import backstep.engine.solver.Allowance;
import backstep.engine.solver.Budget;
import backstep.engine.solver.Method;
import backstep.engine.solver.PathWork;
import backstep.market.Market;
import backstep.market.Quote;
import backstep.pricing.ExtraOutputs;
import backstep.product.Terms;
import backstep.product.Trade;
import backstep.settings.Settings;
import java.util.Set;
import java.util.stream.Collectors;

/** A trade's rough time on one core. It orders and groups the work, and never changes a result. */
final class Cost {
    static final double LEAST = 0.002;

    private static final double[] PDE_SECONDS = {0.15, 1.5, 20};
    private static final double PLANE_SECONDS = 0.8;
    /** Of many scenarios, most are small moves that need no new rule. */
    private static final int FEW_SCENARIOS = 8;

    /** Of a unit of {@link PathWork}. */
    private static final double UNIT_SECONDS = 5e-9;

    private static final double PILOT_PATHS = 4096;

    /** A skew makes a barrier likelier to be met, and harder to hedge. */
    private static final double SKEWED_DEVIATION = 2;

    /** And so does a stochastic variance. */
    private static final double STOCHASTIC_DEVIATION = 2;

    private final Settings settings;
    private final boolean stochastic;
    private final ExtraOutputs extras;
    private final Set<String> surfaces;

    Cost(Market market, Settings settings, ExtraOutputs extras) {
        this.settings = settings;
        this.extras = extras;
        stochastic = settings.model().dynamics() != Settings.Dynamics.LOCAL;
        surfaces = market.quotes().values().stream()
                .map(group -> group.get(0))
                .filter(quote -> quote.strike() > 0)
                .map(Quote::name)
                .collect(Collectors.toSet());
    }

    double seconds(Trade trade, Method method) {
        int assets = trade.terms().underlyings().size();
        if (!trade.terms().maturity().isFuture()
                || method == Method.ANALYTIC
                || (method == Method.PDE && (assets == 0 || assets > PDE_SECONDS.length))
                || trade.terms().rateNeeds().isEmpty()) {
            return LEAST;
        }
        if (method == Method.PDE) {
            return (stochastic ? PLANE_SECONDS : PDE_SECONDS[assets - 1])
                    * (1 + extras.scenarios().size() + (extras.greeks() ? 10 * assets : 0));
        }
        return LEAST + UNIT_SECONDS * work(trade, method.trains());
    }

    private double work(Trade trade, boolean network) {
        Terms.Effort effort = trade.terms().effort();
        int assets = trade.terms().underlyings().size() + rates(trade.terms());
        boolean funded = trade.borrowSpread() > 0;
        boolean skewed = stochastic || trade.terms().underlyings().stream().anyMatch(surfaces::contains);
        double periods = Math.max(effort.dates(), (double) Settings.orAuto(
                settings.network().steps(), funded ? 100 : effort.watchedDays() > 0 ? 24 : skewed ? 12 : 1));
        double path = PathWork.of(
                                assets,
                                steps(trade.terms(), skewed, Math.max(periods, effort.watchedDays())),
                                effort.dates() + effort.watchedDays(),
                                effort.stoppingDates())
                        .total()
                + periods * (5 + assets * effort.hedgeWork());
        double ratio = effort.deviation()
                * (skewed ? SKEWED_DEVIATION : 1)
                * (stochastic ? STOCHASTIC_DEVIATION : 1)
                / settings.tolerance();
        double paths = Math.min(
                (double) settings.maxPaths(),
                Math.max((double) settings.minPaths(), ratio * ratio * (network ? 1 : 2)));

        Settings.Regression regression = network ? settings.bdnn() : settings.lsmc();
        double terms = regression.basis() == Settings.BasisKind.QUADRATIC ? (assets + 1.0) * (assets + 2) / 2 : 40;
        double fitPath = effort.stoppingDates() == 0 ? 0 : path + effort.stoppingDates() * (20 + terms * terms / 50);
        double fitPaths = (double) Settings.orAuto(
                regression.fitPaths(),
                Budget.fitPaths(effort.stoppingDates(), 2 * ratio * ratio * settings.tolerance()));
        double iterations = (double)
                Settings.orAuto(settings.network().iterations(), funded ? 3000 : skewed ? Math.max(50, ratio / 3) : 0);
        double training = network
                ? iterations
                        * settings.network().paths()
                        * (path + 30 * periods + (settings.network().inSample() ? fitPath : 0))
                : 0;
        double price = (paths + PILOT_PATHS) * path + (fitPaths + PILOT_PATHS) * fitPath + training;

        int scenarios = extras.scenarios().size();
        double greeks =
                (Allowance.SLOPES.work(settings) + Allowance.GAMMAS.work(settings)) * (extras.buckets() ? 2 : 1);
        return price * (1 + 1.5 * Math.min(scenarios, FEW_SCENARIOS) + 0.1 * scenarios)
                + (extras.bounds() ? Math.min(1e5 * effort.stoppingDates() * path, Allowance.BOUNDS.work(settings)) : 0)
                + (extras.greeks() ? price + Math.min(1e6 * path, greeks) : 0)
                + (extras.network() && network ? 5e6 * path : 0);
    }

    /** As so many assets. */
    private int rates(Terms terms) {
        boolean alone = terms.underlyings().isEmpty();
        return alone && settings.model().rates() == Settings.RateDynamics.LMM
                ? 1 + (int) terms.maturity().years()
                : alone || settings.model().hybrid() ? 1 : 0;
    }

    /** As so many short ones. The bias of a stochastic variance's falls as their square, so they grow as the tolerance's root. */
    private double steps(Terms terms, boolean skewed, double given) {
        double years = terms.maturity().years();
        int set = settings.model().localVolSteps();
        double steps = Math.max(
                given,
                set != Settings.AUTO && skewed
                        ? set * years
                        : stochastic ? 100 * Math.sqrt(years * 1e-4 / settings.tolerance()) : 0);
        return steps * (stochastic ? PathWork.STOCHASTIC_STEP : skewed ? PathWork.LONG_STEP : 1);
    }
}
