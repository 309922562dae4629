package backstep.solve;

import static java.util.Objects.requireNonNull;

import backstep.engine.solver.Method;
import backstep.engine.solver.Nearby;
import backstep.engine.solver.Problem;
import backstep.engine.solver.RoughPrice;
import backstep.engine.solver.Solution;
import backstep.io.input.TradeReader;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.Trade;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds the value of one cell that gives a price. Rough prices find it nearly, with the slope there. A full price then says how far it
 * is off, and is {@linkplain Nearby corrected} to the better value, or taken again there on the same random numbers.
 */
final class Solve {
    private static final int MOST_PRICES = 6;

    /** In errors: how far the first full price or a first correction may miss, and a later one. A rule that is fitted anew, or more paths, move it by up to about one. */
    private static final double FIRST_MISS = 0.5;

    private static final double LATER_MISS = 2;

    /** Of the scale, at a tolerance of 1 bp. */
    private static final double RULE_REACH = 25e-4;

    private final Pricer pricer;
    private final Unknown unknown;
    private final double target;
    private final Method method;
    private final Workers workers;
    private @Nullable Estimate solution;

    /** A value, and the price's slope there. */
    private record Root(double value, double slope) {}

    Solve(Pricer pricer, Unknown unknown, double target, Method method, Workers workers) {
        this.pricer = pricer;
        this.unknown = unknown;
        this.target = target;
        this.method = method;
        this.workers = workers;
    }

    /** Once a price has met the target. */
    @Nullable
    Estimate solution() {
        return solution;
    }

    /** The price at the solution. It refuses a target that cannot be met. */
    PricingResult from(Trade guessed, double guess) {
        guessed.review(pricer.market());
        if (guessed.terms().expiry(pricer.market()).isPresent()) {
            return pricer.value(guessed, UnaryOperator.identity(), method, workers, System.nanoTime());
        }
        long start = System.nanoTime();
        Problem first = pricer.problem(guessed);
        Root root = roughly(first, guess);
        Pricer plain = pricer.plain();
        double value = root.value();
        double slope = root.slope();
        double step = 0;
        double before = 0;
        Nearby full = null;
        int corrections = 0;
        for (int count = 0; count < MOST_PRICES; count++) {
            boolean whole = count > 0 || plain.equals(pricer);
            Nearby nearby = full;
            PricingResult result = (whole ? pricer : plain)
                    .value(trade(value), problem -> problem.after(first, nearby), method, workers, start);

            Estimate price = result.price();
            if (price == null || result.status() != Status.OK) {
                throw new Refusal(unknown.column(), "at " + Words.number(value) + " the trade has " + result.message());
            }
            double miss = price.value() - target;
            double error = Math.max(price.error(), 1e-8 * first.contract().scale());
            slope = count > 0
                            && Math.abs(miss - before) > (corrections > 0 ? FIRST_MISS : 10) * error
                            && (miss - before) * step * slope > 0
                    ? (miss - before) / step
                    : slope;
            Solution found = requireNonNull(result.solved()).solution();
            corrections = nearby != null && nearby.gave(found) ? corrections + 1 : 0;
            full = nearby == null || corrections == 0
                    ? new Nearby(found, Math.abs(miss) <= reach(first))
                    : new Nearby(nearby.solution(), corrections == 1);
            if (whole && Math.abs(miss) <= error * (count == 0 || corrections == 1 ? FIRST_MISS : LATER_MISS)) {
                solution = new Estimate(value, StrictMath.hypot(price.error(), miss) / Math.abs(slope));
                return result;
            }
            step = -miss / slope;
            value += step;
            before = miss;
        }
        throw new Refusal(
                unknown.column(),
                "the price does not settle at " + Words.number(target) + ": it is " + Words.number(before + target)
                        + " near " + Words.number(value - step));
    }

    /** In money: how far the price may move under one exercise rule. What the rule then loses grows as the square of the move. */
    private double reach(Problem problem) {
        return problem.contract().rights().isEmpty()
                ? Double.POSITIVE_INFINITY
                : RULE_REACH
                        * problem.contract().scale()
                        * Math.sqrt(pricer.settings().tolerance() / 1e-4);
    }

    private Trade trade(double value) {
        TradeReader.Reading reading = unknown.read(value);
        Trade trade = reading.trade();
        if (trade == null) {
            throw new Refusal(
                    unknown.column(),
                    "a price of " + Words.number(target) + " needs about " + Words.number(value)
                            + ", which the product does not take");
        }
        return trade;
    }

    private Root roughly(Problem first, double guess) {
        RoughPrice rough = new RoughPrice(first, method);
        RootSearch search = new RootSearch(value -> miss(rough, value, false), guess, rough.of(first, false) - target);
        OptionalDouble root = search.root(rough.precision());
        double slope = root.isPresent() ? search.slope(root.getAsDouble(), rough.slopeOver()) : 0;
        if (slope == 0) {
            throw new Refusal(
                    unknown.column(),
                    (root.isPresent() ? "does not move the price" : "no value gives a price of " + Words.number(target))
                            + search.bracket()
                                    .map(jump -> ", which jumps over that near " + Words.number(jump))
                                    .orElse("")
                            + ": " + search.describe(target));
        }
        Root found = new Root(root.getAsDouble(), slope);
        return rough.isSimulated() ? closer(rough, found) : found;
    }

    /** Two closer looks, of which the second goes past where the first says that the root is. */
    private Root closer(RoughPrice rough, Root root) {
        double here = miss(rough, root.value(), true).orElse(0);
        double step = -(here + Math.copySign(rough.slopeOver() / 2, here)) / root.slope();
        OptionalDouble there = miss(rough, root.value() + step, true);
        double slope = (there.orElse(here) - here) / step;
        Root closer = new Root(root.value() - here / slope, slope);
        return slope / root.slope() > 0.1 && unknown.read(closer.value()).trade() != null ? closer : root;
    }

    private OptionalDouble miss(RoughPrice rough, double value, boolean closer) {
        try {
            return unknown.isLive(value)
                    ? OptionalDouble.of(rough.of(pricer.problem(trade(value)), closer) - target)
                    : OptionalDouble.empty();
        } catch (Refusal noPriceThere) {
            rough.first().deadline().check();
            return OptionalDouble.empty();
        }
    }
}
