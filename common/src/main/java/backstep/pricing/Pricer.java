package backstep.pricing;

import backstep.engine.paths.Driver;
import backstep.engine.paths.TwoRateFunding;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.table.Fault;
import backstep.market.Market;
import backstep.market.Time;
import backstep.math.network.Evaluator;
import backstep.math.network.Gradients;
import backstep.math.sampling.Workers;
import backstep.process.Asset;
import backstep.process.Calibrations;
import backstep.process.Credit;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Terms;
import backstep.product.Trade;
import backstep.product.TrialPaths;
import backstep.product.script.ScriptTerms;
import backstep.settings.Settings;
import backstep.support.Attempt;
import backstep.support.Deadline;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Prices trades against one market.
 *
 * @param gradients how networks are trained
 * @param calibrations of this market, which its trades share
 */
public record Pricer(
        Market market, Settings settings, ExtraOutputs extras, Gradients.Factory gradients, Calibrations calibrations)
        implements Serializable {
    public Pricer(Market market, Settings settings, ExtraOutputs extras) {
        this(market, settings, extras, Evaluator::of);
    }

    public Pricer(Market market, Settings settings, ExtraOutputs extras, Gradients.Factory gradients) {
        this(market, settings, extras, gradients, new Calibrations(settings.model()));
    }

    /** For prices alone, in another market. */
    public Pricer plainOn(Market other) {
        return new Pricer(other, settings, ExtraOutputs.NONE, gradients);
    }

    /** For prices alone. */
    public Pricer plain() {
        return extras.equals(ExtraOutputs.NONE)
                ? this
                : new Pricer(market, settings, ExtraOutputs.NONE, gradients, calibrations);
    }

    /** For prices alone, under the models of a netting set that moves its rates up to a time. */
    public Pricer inSet(double end) {
        return new Pricer(market, settings, ExtraOutputs.NONE, gradients, calibrations.forSet(end));
    }

    /** Whatever is wrong with this trade comes back as a failed row that names {@code place}. */
    public PricingResult price(Trade trade, String place, Method method, Workers workers) {
        long start = System.nanoTime();
        return guarded(trade, place, start, () -> value(trade, UnaryOperator.identity(), method, workers, start));
    }

    /** The row of a trade whose work began at {@code start}, in nanoseconds. It throws whatever is wrong. */
    public PricingResult value(Trade trade, UnaryOperator<Problem> posed, Method method, Workers workers, long start) {
        List<String> doubts = trade.review(market);
        Optional<String> expiry = trade.terms().expiry(market);
        if (expiry.isPresent()) {
            return PricingResult.expired(
                    Stream.concat(expiry.stream(), doubts.stream()).collect(Collectors.joining("; ")),
                    currency(trade.currency()));
        }
        return new TradeValuation(trade, posed.apply(problem(trade)), method, workers, doubts)
                .run(extras, market, start);
    }

    /** Turns what some work on a trade throws into a failed row. */
    public PricingResult guarded(Trade trade, String place, long start, Supplier<PricingResult> work) {
        return Attempt.of(
                work,
                refusal -> PricingResult.failed(
                        Fault.of(place, refusal).toString(),
                        currency(trade.currency()),
                        (System.nanoTime() - start) / 1e9));
    }

    /** Everything that would stop this trade before any path is simulated. */
    public List<Fault> check(Trade trade, String place, List<Method> methods) {
        Set<Fault> faults = new LinkedHashSet<>();
        Consumer<Runnable> attempt = step -> {
            try {
                step.run();
            } catch (Refusal refusal) {
                faults.add(Fault.of(place, refusal));
            }
        };
        attempt.accept(() -> trade.review(market));
        AtomicBoolean expired = new AtomicBoolean();
        attempt.accept(() -> expired.set(trade.terms().expiry(market).isPresent()));
        if (expired.get()) {
            return List.copyOf(faults);
        }
        attempt.accept(() -> market.rate(market.currencyFor(trade.currency())));
        attempt.accept(() -> market.creditSpread(trade.issuer()));
        for (String name : trade.terms().underlyings()) {
            attempt.accept(() -> market.spot(name));
            attempt.accept(() -> calibrations.volatility(market, name));
        }
        attempt.accept(() -> {
            Problem problem = problem(trade);
            if (problem.contract().today(problem.model()).continues()) {
                if (trade.terms() instanceof ScriptTerms) {
                    attempt.accept(() -> TrialPaths.rehearse(
                            problem.contract(),
                            problem.model(),
                            settings.engine().kernels()));
                }
                methods.forEach(method -> attempt.accept(() -> method.require(problem)));
            }
        });
        return List.copyOf(faults);
    }

    /** Resolves a trade against the market. Its time limit starts now. */
    public Problem problem(Trade trade) {
        Problem problem = resolve(trade);
        problem.model().assets().forEach(Asset::requireStrikesNearForward);
        problem.model().requireSound(trade.terms().maturity().years());
        return problem;
    }

    /** The same with no fit or check of the volatilities, which a saved network's features do without. */
    public Problem resolve(Trade trade) {
        Terms terms = trade.terms();
        String currency = market.currencyFor(trade.currency());
        Model frozen = Model.of(
                        market,
                        terms.underlyings(),
                        currency,
                        terms.maturity().years(),
                        settings.model().repairCorrelation(),
                        calibrations)
                .issuedBy(trade.issuer(), market);
        Model model = terms.rateNeeds()
                .map(needs -> frozen.withRates(calibrations.rates(market, frozen, needs), market))
                .orElse(frozen);
        if (trade.borrowSpread() > 0 && (model.movesRates() || model.size() == 0)) {
            throw new Refusal("borrow_spread", "two-rate funding does not go with moving rates, nor with a swap");
        }
        Contract contract = terms.resolve(market, model, settings.model().americanDates());
        Driver driver = trade.borrowSpread() > 0 ? new TwoRateFunding(trade.borrowSpread()) : null;
        return new Problem(
                subject(terms, model),
                contract,
                model,
                driver,
                settings,
                gradients,
                Deadline.after(settings.timeLimit()),
                null);
    }

    /** Equal terms draw equal numbers, so they get one exercise rule and one price, and a trade cancels its opposite. */
    private static String subject(Terms terms, Model model) {
        Credit credit = model.credit();
        return Stream.of(
                        Stream.of(model.currency(), credit == null ? "" : credit.issuer()),
                        terms.underlyings().stream(),
                        terms.particulars())
                .flatMap(parts -> parts)
                .map(part -> part instanceof Double number
                        ? Float.toString(number.floatValue())
                        : part instanceof Time time ? time.date().toString() : part.toString())
                .collect(Collectors.joining("|"));
    }

    /** That of a trade which names this one, if it can be told. */
    public @Nullable String currency(String named) {
        try {
            return market.currencyFor(named);
        } catch (Refusal unknown) {
            return null;
        }
    }
}
