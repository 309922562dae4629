package backstep.testing;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.exposure.Collateral;
import backstep.exposure.DefaultRisk;
import backstep.exposure.ExposureDates;
import backstep.exposure.FutureValues;
import backstep.exposure.NettingSet;
import backstep.exposure.Position;
import backstep.exposure.Profiler;
import backstep.exposure.SetExposure;
import backstep.exposure.SetOutline;
import backstep.exposure.SetPlan;
import backstep.exposure.SetValuation;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Pair;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A netting set's exposure in one thread, by the steps that the job spreads over a cluster. */
public record SetRun(SetPlan plan, List<Position> positions, List<PricingResult> prices, SetExposure exposure) {
    public static final String REPORTING = "USD";

    public static SetRun of(NettingSet given, List<Trade> trades, List<Time> dates, Pricer pricer, Method method) {
        Market market = pricer.market();
        NettingSet set = given.holding(trades, pricer.settings().model().hybrid());
        List<Position> positions = new ArrayList<>();
        List<PricingResult> prices = new ArrayList<>();
        Estimate value = new Estimate(0, 0);
        for (Trade trade : trades) {
            PricingResult priced = pricer.plain().price(trade, trade.id(), method, Workers.local());
            Estimate price = Scripts.ok(priced);
            FutureValues future =
                    FutureValues.of(trade, priced.solved(), method, pricer, set, new ExposureDates(dates, false, ""));
            value = value.minus(price.plus(future.gap())
                    .times(-trade.quantity()
                            * market.currencies()
                                    .rate(new Pair(priced.currency(), REPORTING))
                                    .value()));
            assertThat(future.fault()).isEmpty();
            prices.add(priced);
            positions.add(new Position(
                    trade.quantity(), pricer.inSet(set.ratesUntil()).problem(trade), future));
        }
        SetPlan plan = SetPlan.of(
                set,
                positions.stream()
                        .map(position -> position.future().outline())
                        .reduce(SetOutline.EMPTY, SetOutline::plus),
                new ExposureDates(dates, false, ""),
                dates,
                pricer,
                REPORTING);
        boolean risky = market.names(Kind.RECOVERY).contains("CLIENT");
        return new SetRun(
                plan,
                positions,
                prices,
                Profiler.of(
                        plan,
                        new SetValuation(plan, positions).sums(false),
                        value,
                        risky ? DefaultRisk.of("CLIENT", market) : null,
                        risky ? DefaultRisk.of("BANK", market) : null));
    }

    /** With no collateral. */
    public static SetRun of(List<Trade> trades, List<Time> dates, Pricer pricer, Method method) {
        return of(
                new NettingSet(
                        "set",
                        "",
                        IntStream.range(0, trades.size()).boxed().toList(),
                        Collateral.NONE,
                        List.of(),
                        List.of()),
                trades,
                dates,
                pricer,
                method);
    }
}
