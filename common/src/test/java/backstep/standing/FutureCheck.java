package backstep.standing;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.exposure.Collateral;
import backstep.exposure.ExposureDates;
import backstep.exposure.FutureValues;
import backstep.exposure.NettingSet;
import backstep.exposure.Position;
import backstep.exposure.SetPlan;
import backstep.exposure.SetSums;
import backstep.exposure.SetValuation;
import backstep.market.Market;
import backstep.market.Pair;
import backstep.market.Time;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.pricing.CashFlow;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Solved;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Trade;
import backstep.settings.Settings;
import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A trade's discounted future values, with the cash that its price's own paths paid by then, have its price as their mean. */
final class FutureCheck {
    /** Of the scale, for the steps of a grid that is made for exposures. */
    private static final double STEP_BIAS = 10e-4;

    private FutureCheck() {}

    /** Some are reported in euros, under that measure. */
    static List<Comparison> of(Trade trade, PricingResult priced, Pricer pricer) {
        Solved solved = priced.solved();
        Contract contract = solved.problem().contract();
        Market market = pricer.market();
        // A swaption's price counts its swap as paid on exercise, so its dates lie before that.
        double life = contract.entered(0).isEmpty() ? contract.horizon() : contract.nextDate(0);
        if (!solved.goesOn() || pricer.settings().model().rates() == Settings.RateDynamics.LMM) {
            return List.of();
        }
        ExposureDates dates = new ExposureDates(
                DoubleStream.of(0.2, 0.55, 0.9)
                        .mapToObj(share -> Time.of(market.asOf(), share * life))
                        .toList(),
                false,
                "");
        NettingSet set = new NettingSet("set", "", Collections.nCopies(100, 0), Collateral.NONE, List.of(), List.of())
                .holding(List.of(trade), pricer.settings().model().hybrid());
        FutureValues future = FutureValues.of(trade, solved, Method.BDNN, pricer, set, dates);
        if (!future.fault().isEmpty()) {
            assertThat(future.fault()).contains("default_drop");
            return List.of();
        }
        String reporting =
                trade.id().hashCode() % 2 == 0 || trade.terms().underlyings().contains(DrawnMarket.PAIR)
                        ? "USD"
                        : "EUR";
        SetPlan plan = SetPlan.of(
                set,
                future.outline(),
                dates,
                dates.dates(),
                new Pricer(market, pricer.settings().with("exposure.paths", Sampling.ROUND), ExtraOutputs.NONE),
                reporting);
        SetSums sums = new SetValuation(
                        plan,
                        List.of(new Position(1, pricer.inSet(set.ratesUntil()).problem(trade), future)))
                .sums(false);
        double unit = plan.quantum()
                / market.currencies().rate(new Pair("USD", reporting)).value();
        return IntStream.range(0, plan.times().length)
                .boxed()
                .flatMap(date -> {
                    long[] fitted = sums.fitted()[date];
                    long[] realised = sums.realised()[date];
                    Estimate left = priced.price().minus(paidBefore(plan.times()[date], solved));
                    double fitNoise =
                            mean(path -> unit * (realised[path] - fitted[path])).error();
                    return Stream.of(
                            Comparison.of(
                                    "fitted value " + date + " against the price less its cash",
                                    mean(path -> unit * fitted[path]).allowingFor(fitNoise),
                                    left,
                                    STEP_BIAS * contract.scale()),
                            Comparison.of(
                                    "realised value " + date + " against the same",
                                    mean(path -> unit * realised[path]),
                                    left,
                                    STEP_BIAS * contract.scale()));
                })
                .toList();
    }

    private static Estimate mean(IntToDoubleFunction value) {
        return Estimate.of(IntStream.range(0, Sampling.SCRAMBLINGS)
                .mapToDouble(block -> IntStream.range(block * Rows.LANES, (block + 1) * Rows.LANES)
                        .mapToDouble(value)
                        .average()
                        .orElseThrow())
                .toArray());
    }

    private static Estimate paidBefore(double time, Solved solved) {
        Contract contract = solved.problem().contract();
        List<Estimate> parts = IntStream.range(0, contract.events().size())
                .filter(event -> contract.events().get(event).payment() < time - Time.SAME)
                .mapToObj(event -> solved.solution().paid().get(event).times(contract.unit()))
                .toList();
        return sum(parts, solved.problem().model())
                .plus(CashFlow.certain(solved).headMap(time - Time.SAME).values().stream()
                        .mapToDouble(Double::doubleValue)
                        .sum());
    }

    /**
     * Of the cash of several dates. Those of a trade on rates alone all move with the one curve, so their errors add up: over seeds, a
     * swap's sum spreads three times as far as that of independent dates would.
     */
    static Estimate sum(List<Estimate> parts, Model model) {
        DoubleStream errors = parts.stream().mapToDouble(Estimate::error);
        return new Estimate(
                parts.stream().mapToDouble(Estimate::value).sum(),
                model.size() == 0
                        ? errors.sum()
                        : Math.sqrt(errors.map(error -> error * error).sum()));
    }
}
