package backstep.pricing;

import backstep.engine.paths.Policy;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.engine.solver.TimeSteps;
import backstep.engine.solver.TrainingPoint;
import backstep.engine.solver.Valuation;
import backstep.engine.solver.WarmStart;
import backstep.market.Market;
import backstep.market.Scenario;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.process.Asset;
import backstep.process.Escrow;
import backstep.process.RateDrag;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.NearBarrier;
import backstep.product.Outcome;
import backstep.product.Right;
import backstep.product.Today;
import backstep.product.Trade;
import backstep.risk.Bounds;
import backstep.risk.Greek;
import backstep.risk.Greeks;
import backstep.risk.Repricing;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One live trade's way through one method: the solution, today's decision, and then each extra output. */
final class TradeValuation {

    private final Trade trade;
    private final Problem problem;
    private final Contract contract;
    private final Today today;
    private final Method method;
    private final Workers workers;
    private final List<String> remarks = new ArrayList<>();

    TradeValuation(Trade trade, Problem problem, Method method, Workers workers, List<String> doubts) {
        remarks.addAll(doubts);
        this.trade = trade;
        this.problem = problem;
        this.method = method;
        this.workers = workers;
        contract = problem.contract();
        today = contract.today(problem.model());
    }

    PricingResult run(ExtraOutputs extras, Market market, long startNanos) {
        Stream.concat(problem.model().quotedNames().stream(), Stream.of(trade.issuer()))
                .distinct()
                .flatMap(name -> Stream.ofNullable(market.doubts().get(name)))
                .forEach(remarks::add);
        Solution solution = solve();
        double unit = contract.unit();
        Estimate continuation = solution.value().times(unit);
        Optional<Right> stops = today.taken(continuation.value()).stream()
                .mapToObj(i -> today.choices().get(i).right())
                .findFirst();
        boolean certain = today.clearlyStops(continuation);
        Estimate price = new Estimate(price(solution.value().value()), certain ? 0 : continuation.error());
        if (!Double.isFinite(price.value() * trade.quantity()) || !Double.isFinite(price.error())) {
            throw new Refusal("the solver diverged: the price is not a finite number");
        }
        remark(solution, stops);
        Double inSample = solution.inSample();
        Bounds bounds = extras.bounds() ? extra("bounds", () -> bounds(solution)) : null;
        List<Greek> greeks =
                extras.greeks() ? extra("Greeks", () -> greeks(solution, extras.buckets() ? market : null)) : null;
        List<Repricing> scenarios =
                extras.scenarios().isEmpty() ? null : extra("scenarios", () -> scenarios(solution, extras.scenarios()));
        WarmStart.Reusable network = extras.network() ? extra("saved network", () -> network(solution)) : null;
        Solved solved = new Solved(problem, solution);
        List<CashFlow> cashFlows = extra("cash flows", () -> CashFlow.of(solved, market.asOf()));
        List<NearBarrier> barriers = extra("barriers", () -> contract.nearBarriers(problem.model()));
        return new PricingResult(
                Status.OK,
                problem.model().currency(),
                price,
                bounds,
                inSample == null ? null : price(inSample),
                solution.paths(),
                (System.nanoTime() - startNanos) / 1e9,
                String.join("; ", remarks),
                greeks == null ? List.of() : greeks,
                scenarios == null ? List.of() : scenarios,
                chances(solution, stops, Time.of(market.asOf(), 0)),
                (network == null ? solution.checks() : network.checks())
                        .stream()
                                .map(check -> new TrainingPoint(
                                        check.iteration(), check.loss() * unit * unit, price(check.value())))
                                .toList(),
                network == null ? null : network.policy(),
                cashFlows == null ? List.of() : cashFlows,
                barriers == null ? List.of() : barriers,
                solved);
    }

    private Solution solve() {
        if (!today.continues()) {
            return Solution.of(new Estimate(0, 0), List.of());
        }
        method.require(problem);
        return method.solve(problem, workers);
    }

    /** The price, given the value of going on in the contract's unit. */
    private double price(double continuation) {
        return today.price(continuation * contract.unit());
    }

    private void remark(Solution solution, Optional<Right> stops) {
        remarks.addAll(solution.remarks());
        remarks.addAll(contract.remarks());
        if (stops.isPresent() && today.continues()) {
            remarks.add(stops.get() == Right.HOLDER ? "exercised today" : "called today");
        }
        double repaired = problem.model().correlation().repairedFrom();
        if (repaired < 0) {
            remarks.add(
                    "the correlation matrix was repaired: its smallest eigenvalue was " + Words.number(repaired, 4));
        }
        problem.model().assets().forEach(this::remarkOnFit);
        IntStream.range(0, today.continues() ? problem.model().size() : 0).forEach(this::remarkOnDrag);
        if (problem.driver() != null) {
            remarks.add("with borrow_spread the price is the ask, the cost of hedging a short position"
                    + (trade.quantity() > 0 ? ", and this long quantity is valued at it too" : "")
                    + "; the network's error biases it, and std_error leaves that out");
        }
    }

    private void remarkOnFit(Asset asset) {
        if (asset.hasSurface()) {
            asset.localVolatility().fit().remark(asset.name()).ifPresent(remarks::add);
        }
        Optional.ofNullable(asset.stochastic())
                .flatMap(part -> part.calibration().remark(asset.name()))
                .ifPresent(remarks::add);
        double shortfall = new Escrow(asset).firstShortfall();
        if (asset.isEscrowed() && shortfall <= contract.horizon()) {
            remarks.add(
                    "the cash dividends of " + Words.quote(asset.name()) + " from " + Words.number(shortfall, 3)
                            + " years on are partly in proportion to its spot, since its lowest strikes are too low for them to be certain");
        }
    }

    private void remarkOnDrag(int asset) {
        double miss = problem.model()
                .drag(asset, contract.horizon())
                .map(RateDrag::miss)
                .orElse(0.0);
        if (miss > problem.settings().tolerance()) {
            remarks.add("the moving rate alone gives "
                    + Words.quote(problem.model().names().get(asset))
                    + " more variance than parts of its surface have, so options there are too dear by up to "
                    + Words.number(1e4 * miss, 2) + " bp of the forward, which std_error leaves out");
        }
    }

    /** An output that cannot be had leaves the price as it is, with a remark. */
    private <T> @Nullable T extra(String name, Supplier<T> output) {
        try {
            return output.get();
        } catch (Refusal refusal) {
            remarks.add("no " + name + ": " + refusal.reason());
        } catch (OutOfMemoryError e) {
            remarks.add("no " + name + ": there was not enough memory");
        }
        return null;
    }

    private Bounds bounds(Solution solution) {
        if (!today.continues()) {
            return new Bounds(price(0), price(0));
        }
        requireLinear();
        Policy policy = solution.policy();
        if (policy == null) {
            throw new Refusal("they come from bdnn or lsmc");
        }
        Estimate fresh = solution.value();
        double variance = solution.variance();
        if (method.trains() && problem.settings().network().inSample()) {
            Valuation valuation = Valuation.within(
                    problem.tolerance(),
                    problem.settings(),
                    policy,
                    Sampling.INDEPENDENT,
                    problem.settings().minPaths(),
                    fresh.value(),
                    workers);
            fresh = valuation.value();
            variance = valuation.variance();
        }
        Bounds continuation = Bounds.of(problem, policy, fresh, variance, workers)
                .allowingFor(new TimeSteps(problem).bias(policy.simulation().grid()));
        return new Bounds(price(continuation.lower()), price(continuation.upper()));
    }

    private List<Greek> greeks(Solution solution, @Nullable Market bucketed) {
        requireLinear();
        Greeks greeks = Greeks.of(problem, method, solution, bucketed, workers);
        remarks.addAll(greeks.remarks());
        return greeks.values();
    }

    private void requireLinear() {
        if (problem.driver() != null) {
            throw new Refusal("they need a linear driver, which two-rate funding is not");
        }
    }

    private List<Repricing> scenarios(Solution solution, List<Scenario> scenarios) {
        List<Repricing> all = Repricing.all(problem, method, solution, scenarios, workers);
        List<Repricing> refused =
                all.stream().filter(repricing -> !repricing.refusal().isEmpty()).toList();
        refused.stream()
                .limit(5)
                .forEach(repricing ->
                        remarks.add("no scenario " + Words.quote(repricing.scenario()) + ": " + repricing.refusal()));
        if (refused.size() > 5) {
            remarks.add((refused.size() - 5) + " more scenarios are left out");
        }
        return all.stream().filter(repricing -> repricing.refusal().isEmpty()).toList();
    }

    private WarmStart.Reusable network(Solution solution) {
        Policy policy = solution.policy();
        if (policy == null || !method.trains()) {
            throw new Refusal(today.continues() ? "only bdnn and fdnn train one" : "nothing is left to hedge");
        }
        if (!contract.isStruck()) {
            throw new Refusal("the trade is not yet struck");
        }
        // The job goes to an executor, so it must not capture this object.
        Problem given = problem;
        List<TrainingPoint> checks = solution.checks();
        return workers.one(() -> WarmStart.forReuse(given, policy, checks));
    }

    /** Today's outcomes, and each later one that some path had. Stopping dates are listed even where none stops. */
    private List<EventProbability> chances(Solution solution, Optional<Right> stops, Time now) {
        List<EventProbability> chances = new ArrayList<>();
        today.outcomes().stream().sorted().forEach(outcome -> chances.add(new EventProbability(now, outcome, 1)));
        if (stops.isPresent()) {
            chances.add(new EventProbability(now, stops.get().stop(), 1));
            return chances;
        }
        Outcome[] outcomes = Outcome.values();
        for (int index = 0; index < solution.probabilities().length; index++) {
            Event event = contract.events().get(index);
            for (int kind = 0; kind < outcomes.length; kind++) {
                Outcome outcome = outcomes[kind];
                double probability =
                        solution.probabilities()[index][kind] * problem.model().survival(0, event.years());
                if (probability > 0
                        || (event.stoppable()
                                && !event.routine()
                                && outcome == event.right().stop())) {
                    chances.add(new EventProbability(event.time(), outcome, probability));
                }
            }
        }
        // Several events can share a date. A trade stops only once, but it may pay at each of them.
        Map<List<Object>, EventProbability> byDate = new LinkedHashMap<>();
        chances.forEach(chance -> byDate.merge(List.of(chance.time(), chance.outcome()), chance, EventProbability::or));
        return List.copyOf(byDate.values());
    }
}
