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

    private static final double[] PDE_SECONDS = {0.05, 0.5, 7};
    private static final double FLOPS = 5e10;

    private final Settings settings;
    private final ExtraOutputs extras;
    private final Set<String> surfaces;

    Cost(Market market, Settings settings, ExtraOutputs extras) {
        this.settings = settings;
        this.extras = extras;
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
            return PDE_SECONDS[assets - 1] * (1 + extras.scenarios().size() + (extras.greeks() ? 10 * assets : 0));
        }
        Terms.Effort effort = terms.effort();
        boolean network = method.trains();
        boolean funded = trade.borrowSpread() > 0;
        double localSteps = terms.underlyings().stream().anyMatch(surfaces::contains)
                ? settings.model().localVolSteps() * terms.maturity().years()
                : 0;
        double steps = Math.max(
                Math.max(effort.events(), localSteps),
                network ? (double) Settings.orAuto(settings.network().steps(), funded ? 100 : 8) : 1);
        double path = steps * ((network ? 25 : 12) + assets * (effort.assetNanos() + assets / 100.0)) * 1e-9;
        double ratio = effort.deviation() / settings.tolerance();
        double paths = Math.min(
                (double) settings.maxPaths(),
                Math.max((double) settings.minPaths(), ratio * ratio * (network ? 1 : 2)));
        Settings.Regression regression = network ? settings.bdnn() : settings.lsmc();
        double termCount = regression.basis() == Settings.BasisKind.QUADRATIC ? (assets + 1.0) * (assets + 2) / 2 : 25;
        double fitPath =
                effort.stoppingDates() == 0 ? 0 : 2 * path + effort.stoppingDates() * termCount * termCount / FLOPS;
        double price = paths * path
                + Settings.orAuto(regression.fitPaths(), Math.max(32_768, Math.min(paths / 2, 1e6))) * fitPath;
        double batches =
                (double) Settings.orAuto(settings.network().iterations(), funded ? 3000 : Math.max(50, ratio / 3))
                        * settings.network().paths();
        double training = network ? batches * (2 * path + (settings.network().inSample() ? fitPath : 0)) : 0;
        double bounds = extras.bounds() ? 1e5 * effort.stoppingDates() * path : 0;
        double greeks = extras.greeks() ? 0.1 + price + 3e5 * path : 0;
        return LEAST
                + (price + training) * (1 + 1.5 * extras.scenarios().size())
                + bounds
                + greeks
                + (extras.network() && network ? 5e6 * path : 0);
    }
}
