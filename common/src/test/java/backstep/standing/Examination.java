package backstep.standing;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.market.Kind;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.Trade;
import backstep.risk.Greek;
import backstep.risk.Repricing;
import backstep.solve.Goal;
import backstep.solve.RowPricer;
import backstep.testing.Stochastics;
import backstep.testing.Twins;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Every comparison that one drawn trade allows, on one seed. */
final class Examination {
    private static final double SPOT_SHIFT = 0.01;
    private static final double VOL_SHIFT = 0.01;
    private static final double RATE_SHIFT = 0.004;

    private final DrawnTrade drawn;
    private final Pricer plain;
    private final Trade trade;
    private final List<Comparison> found = new ArrayList<>();

    /** What a rule may lose in silence, in money, and what is too small to matter in a Greek. */
    private double ruleLoss;

    private double negligible;

    Examination(DrawnTrade drawn, Pricer plain) {
        this.drawn = drawn;
        this.plain = plain;
        trade = read(drawn);
    }

    private Trade read(DrawnTrade terms) {
        TradeReader.Reading reading = TradeReader.read(terms.row(), plain.market(), Products.LIBRARY);
        assertThat(reading.faults()).as(terms.toString()).isEmpty();
        return reading.trade();
    }

    private PricingResult price(Trade priced, Method method, ExtraOutputs extras) {
        PricingResult result = Stochastics.with(plain, extras).price(priced, drawn.toString(), method, Workers.local());
        assertThat(result.status()).as(result.message()).isNotEqualTo(Status.FAILED);
        assertThat(result.message())
                .as(drawn.toString())
                .doesNotContain("no Greeks", "no scenario", "no cash flows", "no barriers");
        return result;
    }

    private Estimate price(DrawnTrade terms) {
        return price(read(terms), Method.BDNN, ExtraOutputs.NONE).price();
    }

    List<Comparison> run() {
        PricingResult network = price(trade, Method.BDNN, ExtraOutputs.NONE);
        if (network.status() == Status.EXPIRED) {
            return List.of();
        }
        Problem problem = network.solved().problem();
        double tolerance = plain.settings().tolerance() * problem.contract().scale();
        ruleLoss = problem.contract().rights().isEmpty()
                ? 1e-6 * problem.contract().scale()
                : 2 * tolerance;
        negligible = tolerance / 2;
        boolean lattice = problem.model().size() < 3
                && plain.check(trade, "", List.of(Method.PDE)).isEmpty();
        found.add(Comparison.of(
                "lsmc against bdnn",
                price(trade, Method.LSMC, ExtraOutputs.NONE).price(),
                network.price(),
                ruleLoss));
        PricingResult exact = lattice
                ? price(
                        trade,
                        Method.PDE,
                        new ExtraOutputs(
                                false,
                                problem.model().size() <= 1 && !problem.model().isStochastic(),
                                List.of(),
                                false))
                : null;
        if (exact != null) {
            found.add(Comparison.of("bdnn against pde", network.price(), exact.price(), ruleLoss));
        }
        if (drawn.event().isEmpty()) {
            twin(network);
            parities(network.price());
        }
        solved(network.price(), problem.contract().scale());
        cashFlows(network);
        found.addAll(FutureCheck.of(trade, network, plain));
        outputs(network, problem, exact == null ? List.of() : exact.greeks());
        return found;
    }

    private void twin(PricingResult builtIn) {
        Map<String, String> cells = drawn.cells();
        if (Products.isBuiltIn(cells.get("product"))
                && !drawn.product().equals("american")
                && !"geometric".equals(cells.get("payoff"))) {
            found.add(Comparison.of(
                    "the script against its twin",
                    price(Twins.of(drawn.row(), plain.market()), Method.BDNN, ExtraOutputs.NONE)
                            .price(),
                    builtIn.price(),
                    ruleLoss));
        }
    }

    private void parities(Estimate price) {
        Map<String, String> cells = drawn.cells();
        if (drawn.product().matches("(continuous-)?barrier")) {
            Estimate in = price(drawn.with(Map.of("knock_in", "1", "rebate", "0")));
            Estimate out = price(drawn.with(Map.of("knock_in", "0", "rebate", "0", "trade_id", "out")));
            Estimate vanilla = price(drawn.with(Map.of(
                    "product",
                    "option",
                    "right",
                    cells.get("side").equals("1") ? "call" : "put",
                    "side",
                    "",
                    "barrier",
                    "",
                    "up",
                    "",
                    "knock_in",
                    "",
                    "rebate",
                    "")));
            found.add(Comparison.of(
                    "in and out against the vanilla",
                    new Estimate(in.value() + out.value(), Math.hypot(in.error(), out.error())),
                    vanilla,
                    ruleLoss));
        }
        if (cells.containsKey("call_dates")) {
            found.add(new Comparison(
                    "with no call against with one",
                    price(drawn.with(Map.of("call_dates", ""))),
                    price,
                    ruleLoss,
                    true));
        }
        Map<String, String> fewerRights = drawn.product().equals("convertible")
                ? Map.of("conversion_dates", cells.get("maturity"), "put_dates", "")
                : cells.getOrDefault("exercise", "european").equals("european")
                        ? Map.of()
                        : Map.of("exercise", "", "exercise_dates", "");
        if (!fewerRights.isEmpty()) {
            found.add(new Comparison(
                    "with the holder's rights against without", price, price(drawn.with(fewerRights)), ruleLoss, true));
        }
    }

    /** A coupon, a fixed rate or an option's strike is solved for a dearer price. Another method then prices those terms. */
    private void solved(Estimate price, double scale) {
        String column = drawn.cells().containsKey("fixed_rate")
                ? "fixed_rate"
                : drawn.cells().containsKey("coupon") ? "coupon" : drawn.cells().containsKey("right") ? "strike" : "";
        if (column.isEmpty() || Math.floorMod(trade.id().hashCode(), 2) == 0) {
            return;
        }
        double target = price.value() + 0.01 * scale;
        RowPricer.Priced priced = new RowPricer(plain, Products.LIBRARY, new Goal(column, target), null)
                .price(drawn.row(), Method.BDNN, Workers.local());
        if (priced.solution() == null) {
            // A coupon that is all but out of reach cannot make up 1%.
            assertThat(column + ": " + priced.result().message())
                    .as(drawn.toString())
                    .startsWith("coupon")
                    .containsAnyOf("were tried", "does not take");
        } else {
            found.add(Comparison.of(
                    "the solved terms against their target",
                    price(priced.trade(), Method.LSMC, ExtraOutputs.NONE).price(),
                    new Estimate(
                            target,
                            Math.hypot(
                                    priced.result().price().error(),
                                    priced.result().price().value() - target)),
                    ruleLoss));
        }
    }

    /** The table's rows are made to add up to the price, so this takes the sums that they are made from. */
    private void cashFlows(PricingResult priced) {
        found.add(Comparison.of(
                "the cash of each date against the price",
                FutureCheck.sum(
                        priced.solved().solution().paid(),
                        priced.solved().problem().model()),
                priced.solved().solution().value(),
                1e-6));
    }

    private void outputs(PricingResult alone, Problem problem, List<Greek> exact) {
        List<Shift> factors = new ArrayList<>();
        trade.terms().underlyings().stream()
                .limit(1)
                .forEach(name -> factors.addAll(List.of(
                        Shift.absolute(
                                name.equals(DrawnMarket.PAIR) ? Kind.FX : Kind.SPOT,
                                name,
                                SPOT_SHIFT * plain.market().spot(name).value()),
                        Shift.absolute(Kind.VOL, name, VOL_SHIFT))));
        factors.add(Shift.absolute(Kind.RATE, "USD", problem.model().size() == 0 ? RATE_SHIFT / 4 : RATE_SHIFT));
        if (problem.model().movesRates()) {
            factors.add(Shift.absolute(
                    Kind.VOL,
                    "USD",
                    problem.model().moving().own().quotes().kind() == Kind.FORWARD_VOL ? VOL_SHIFT : VOL_SHIFT / 20));
        }
        // Where pde has the Greeks, or a repricing is dear, each trade reprices one factor.
        List<Shift> shifts = exact.isEmpty() && !problem.model().isStochastic()
                ? factors
                : List.of(factors.get(Math.floorMod(trade.id().hashCode(), factors.size())));
        List<Scenario> scenarios =
                shifts.stream().flatMap(shift -> around(shift).stream()).toList();
        PricingResult all = price(trade, Method.BDNN, new ExtraOutputs(false, true, scenarios, false));
        PricingResult moved = price(trade, Method.BDNN, new ExtraOutputs(false, false, scenarios.subList(0, 1), false));
        found.add(Comparison.same("the price with and without other outputs", all.price(), alone.price()));
        found.add(Comparison.same("the cash flows with and without other outputs", all.cashFlows(), alone.cashFlows()));
        found.add(Comparison.same("the barriers with and without other outputs", all.barriers(), alone.barriers()));
        found.add(Comparison.same(
                "a scenario with and without the Greeks",
                all.scenarios().get(0),
                moved.scenarios().get(0)));
        for (int i = 0; i < exact.size(); i++) {
            Greek greek = all.greeks().get(i);
            found.add(Comparison.of(
                    greek.type() + " " + greek.factor() + " against pde",
                    new Estimate(greek.value(), greek.error()),
                    new Estimate(exact.get(i).value(), exact.get(i).error()),
                    negligible / usualMove(greek, problem)));
        }
        for (int i = 0; 4 * i < scenarios.size(); i++) {
            Shift shift = shifts.get(i);
            Greek.Type type = shift.kind() == Kind.VOL
                    ? Greek.Type.VEGA
                    : shift.kind() == Kind.RATE ? Greek.Type.RHO : Greek.Type.DELTA;
            Greek greek = all.greeks().stream()
                    .filter(one -> one.type() == type && one.factor().equals(shift.name()))
                    .findFirst()
                    .orElseThrow();
            if (Slopes.settlesAlike(problem, shift.times(2))
                    && Slopes.settlesAlike(problem, shift.times(-2))
                    && Slopes.isStraightToday(problem, shift.times(2))) {
                found.add(againstRepricing(
                        greek,
                        shift,
                        all.scenarios().subList(4 * i, 4 * i + 4),
                        negligible / usualMove(greek, problem)));
            }
        }
    }

    private static List<Scenario> around(Shift shift) {
        return Stream.of(1, -1, 2, -2)
                .map(multiple -> new Scenario(
                        shift.kind() + " " + shift.name() + " " + multiple, List.of(shift.times(multiple))))
                .toList();
    }

    /**
     * The value may have a kink within the shifts, as a cliquet's has where capped and floored periods add up to its global floor. So
     * where there is a gap, shifts of a quarter the size are tried too, and the slope with the smaller error is the reference.
     */
    private Comparison againstRepricing(Greek greek, Shift shift, List<Repricing> four, double allowed) {
        Function<Estimate, Comparison> against = slope -> Comparison.of(
                greek.type() + " " + greek.factor() + " against repricing",
                new Estimate(greek.value(), greek.error()),
                slope,
                allowed);
        Estimate wide = Slopes.slope(four, shift.size());
        if (Math.abs(against.apply(wide).errors()) < 1) {
            return against.apply(wide);
        }
        Shift less = shift.times(0.25);
        Estimate narrow = Slopes.slope(
                price(trade, Method.BDNN, new ExtraOutputs(false, false, around(less), false))
                        .scenarios(),
                less.size());
        return against.apply(narrow.error() < wide.error() ? narrow : wide);
    }

    /** A large move of what a Greek is a derivative in. */
    private static double usualMove(Greek greek, Problem problem) {
        double spot = 0.2 * Arrays.stream(problem.model().spots()).findFirst().orElse(0);
        return switch (greek.type()) {
            case DELTA -> spot;
            case GAMMA -> spot * spot / 2;
            case RHO, DIVIDEND -> 0.03;
            case VEGA ->
                greek.factor().equals("USD")
                                && problem.model().moving().own().quotes().kind() != Kind.FORWARD_VOL
                        ? 0.01
                        : 0.1;
            default -> 0.25;
        };
    }
}
