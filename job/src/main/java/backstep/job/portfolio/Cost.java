package backstep.job.portfolio;

import backstep.engine.solver.Method;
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

    private static final double FLOPS = 1e10;
    private static final double PILOT_PATHS = 4096;

    /** A skew makes a barrier likelier to be met, and harder to hedge. */
    private static final double SKEWED_DEVIATION = 2;

    /** Under stochastic volatility, as multiples of those under local volatility: a path's deviation, its steps, and a step's time. */
    private static final double STOCHASTIC_DEVIATION = 2;

    private static final double STOCHASTIC_STEPS = 1.6;
    private static final double STOCHASTIC_STEP_TIME = 2.2;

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
        Terms terms = trade.terms();
        int assets = terms.underlyings().size();
        if (!terms.maturity().isFuture()
                || method == Method.ANALYTIC
                || (method == Method.PDE && assets > PDE_SECONDS.length)) {
            return LEAST;
        }
        if (method == Method.PDE) {
            return (stochastic ? PLANE_SECONDS : PDE_SECONDS[assets - 1])
                    * (1 + extras.scenarios().size() + (extras.greeks() ? 10 * assets : 0));
        }
        Terms.Effort effort = terms.effort();
        boolean network = method.trains();
        boolean funded = trade.borrowSpread() > 0;
        boolean skewed = stochastic || terms.underlyings().stream().anyMatch(surfaces::contains);
        double fewestPeriods = funded
                ? 100
                : effort.barriers() && (skewed || effort.watchedDays() > 0) ? 24 : network || skewed ? 8 : 1;
        double periods = Math.max(effort.dates(), (double)
                        Settings.orAuto(settings.network().steps(), fewestPeriods))
                + (effort.barriers() ? 2 : 0);
        double stepNanos = assets * (skewed ? 8 : 5 + assets / 50.0) * (stochastic ? STOCHASTIC_STEP_TIME : 1);
        double periodNanos = (network ? 70 : 25) + assets * effort.assetNanos();
        double roughPath = (Math.max(periods, effort.watchedDays()) * stepNanos
                        + periods * periodNanos
                        + effort.watchedDays() * (2.0 + assets))
                * 1e-9;
        double path = roughPath
                + (skewed ? extraSteps(terms, Math.max(periods, effort.watchedDays())) * stepNanos * 1e-9 : 0);
        double ratio = effort.deviation()
                * (skewed ? SKEWED_DEVIATION : 1)
                * (stochastic ? STOCHASTIC_DEVIATION : 1)
                / settings.tolerance();
        double paths = Math.min(
                (double) settings.maxPaths(),
                Math.max((double) settings.minPaths(), ratio * ratio * (network ? 1 : 2)));
        Settings.Regression regression = network ? settings.bdnn() : settings.lsmc();
        double termCount = regression.basis() == Settings.BasisKind.QUADRATIC ? (assets + 1.0) * (assets + 2) / 2 : 25;
        double fitPath = effort.stoppingDates() == 0
                ? 0
                : path + effort.stoppingDates() * (1.5 * periodNanos * 1e-9 + termCount * termCount / FLOPS);
        double fitPaths = Math.max(
                Math.min(16_384, 65_536.0 / Math.max(effort.stoppingDates(), 1)),
                Math.max(8_192, Math.min(2e3 * ratio * ratio * settings.tolerance(), 1e6)));
        double price = paths * path
                + (Settings.orAuto(regression.fitPaths(), fitPaths) + PILOT_PATHS) * fitPath
                + PILOT_PATHS * roughPath;
        double batches =
                (double) Settings.orAuto(settings.network().iterations(), funded ? 3000 : Math.max(50, ratio / 3))
                        * settings.network().paths();
        double training = network
                ? batches * (roughPath + periods * 150e-9 + (settings.network().inSample() ? fitPath : 0))
                : 0;
        double bounds = extras.bounds() ? 1e5 * effort.stoppingDates() * path : 0;
        double greeks = extras.greeks() ? (0.1 + price + 3e5 * path) * (extras.buckets() ? 2 : 1) : 0;
        return LEAST
                + (price + training)
                        * (1
                                + 1.5 * Math.min(extras.scenarios().size(), FEW_SCENARIOS)
                                + 0.1 * extras.scenarios().size())
                + bounds
                + greeks
                + (extras.network() && network ? 5e6 * path : 0);
    }

    /** The steps that local or stochastic volatility adds. Their bias falls as their square, so they grow as the tolerance's root. */
    private double extraSteps(Terms terms, double given) {
        double years = terms.maturity().years();
        double automatic = 65 * (stochastic ? STOCHASTIC_STEPS : 1) * Math.sqrt(years * 1e-4 / settings.tolerance());
        int set = settings.model().localVolSteps();
        return Math.max((set == Settings.AUTO ? automatic : set * years) - given, 0);
    }
}
