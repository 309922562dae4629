package backstep.market.surface;

import static java.util.Objects.requireNonNull;

import backstep.market.Smile;
import backstep.market.Time;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A name's surface, for as many of its expiries as can be fitted within the limit on a quote's move. A bad expiry fails
 * only the trades that outlive the one before it.
 */
public final class FittedSurface implements Serializable {
    /** A move under this, in volatility, is rounding: it is neither reported nor held against the limit. */
    private static final double NEGLIGIBLE = 5e-5;

    /** An option with less vega than this share of the forward is a few ticks' worth. Its move counts by its price, at this vega. */
    private static final double LEAST_VEGA = 0.005;

    /** One in so many of an expiry's quotes may be past the limit: in a listed chain, the others show it to be stale. */
    private static final int ONE_STALE_IN = 20;

    private final List<Expiry> expiries;
    private final double limit;
    private final SurfaceFit.@Nullable Result fit;

    /** Why the next expiry was left out, or empty. */
    private final String fault;

    /** A quote beside the surface's value at it. */
    public record FittedQuote(Smile smile, double strike, double quoted, double fitted) implements Serializable {
        public double move() {
            return Math.abs(fitted - quoted);
        }

        String place() {
            return "strike " + Words.number(strike) + ", expiry " + smile.expiry();
        }
    }

    private FittedSurface(List<Expiry> expiries, double limit, SurfaceFit.@Nullable Result fit, String fault) {
        this.expiries = List.copyOf(expiries);
        this.limit = limit;
        this.fit = fit;
        this.fault = fault;
    }

    /** {@code limit} is how far a quote may move, in volatility. All the expiries are tried first, and then fewer, by bisection. */
    public static FittedSurface of(List<Expiry> quoted, double limit) {
        FittedSurface best = new FittedSurface(List.of(), limit, null, "");
        String fault = "";
        int tooMany = quoted.size() + 1;
        for (int count = quoted.size(); count > best.expiries.size(); count = (best.expiries.size() + tooMany) / 2) {
            List<Expiry> kept = quoted.subList(0, count);
            Optional<String> found = zeroVolatility(kept);
            if (found.isEmpty()) {
                FittedSurface fitted = new FittedSurface(
                        kept, limit, new SurfaceFit(kept, SmileSplines.covering(kept), limit).run(), "");
                found = fitted.rejection();
                best = found.isEmpty() ? fitted : best;
            }
            if (found.isPresent()) {
                fault = found.get();
                tooMany = count;
            }
        }
        return new FittedSurface(best.expiries, limit, best.fit, fault);
    }

    /**
     * The surface of the same quotes after a shift. Where it can, it keeps this fit's knots and smoothing. The limit then
     * counts from what this fit already moves, so that a small bump never tips a noisy name over it.
     */
    public FittedSurface shifted(List<Expiry> quoted) {
        List<Expiry> kept = quoted.subList(0, expiries.size());
        if (fit != null && zeroVolatility(kept).isEmpty()) {
            double further = limit + counted(worst());
            FittedSurface fitted = new FittedSurface(
                    kept,
                    further,
                    new SurfaceFit(kept, fit.splines().following(expiries, kept), further).runFrom(fit),
                    fault);
            if (fitted.rejection().isEmpty()) {
                return fitted;
            }
        }
        return of(quoted, limit);
    }

    /** Refuses a horizon that needs an expiry which was left out. */
    public void require(String name, double horizon) {
        if (!fault.isEmpty()
                && (expiries.isEmpty()
                        || horizon > expiries.get(expiries.size() - 1).time() + Time.SAME)) {
            throw new Refusal("underlyings", "the volatility of " + Words.quote(name) + " " + fault);
        }
    }

    /** Empty where not even the first expiry could be fitted. */
    public Optional<Surface> surface() {
        return Optional.ofNullable(fit)
                .map(result -> new Surface(
                        expiries.stream().mapToDouble(Expiry::time).toArray(),
                        result.splines(),
                        result.coefficients()));
    }

    /** Those that were fitted. */
    public List<Expiry> expiries() {
        return expiries;
    }

    /** Every quote that was used. */
    public List<FittedQuote> quotes() {
        List<FittedQuote> quotes = new ArrayList<>();
        for (int i = 0; fit != null && i < expiries.size(); i++) {
            Smile smile = expiries.get(i).smile();
            for (int j = 0; j < smile.strikes().length; j++) {
                quotes.add(new FittedQuote(smile, smile.strikes()[j], smile.vols()[j], fit.volatilities()[i][j]));
            }
        }
        return quotes;
    }

    /** How far the quotes moved, where they did. */
    public Optional<String> remark(String name) {
        List<FittedQuote> quotes = quotes();
        double meanSquare = quotes.stream()
                        .mapToDouble(quote -> quote.move() * quote.move())
                        .sum()
                / quotes.size();
        return quotes.stream()
                .max(Comparator.comparingDouble(FittedQuote::move))
                .filter(worst -> worst.move() > NEGLIGIBLE)
                .map(worst -> "the surface of " + Words.quote(name) + " moves its quotes by "
                        + points(Math.sqrt(meanSquare)) + " volatility points (root mean square), and by at most "
                        + points(worst.move()) + " at " + worst.place() + pastTheLimit(quotes));
    }

    private String pastTheLimit(List<FittedQuote> quotes) {
        long past = quotes.stream()
                .filter(quote -> quote.move() > Math.max(limit, NEGLIGIBLE))
                .count();
        return past == 0
                ? ""
                : " (" + past + " of " + Words.count(quotes.size())
                        + " move by more than model.max-quote-move, and are taken as stale or as worth a few ticks)";
    }

    private Expiry expiry(FittedQuote quote) {
        return expiries.stream()
                .filter(one -> one.time() == quote.smile().time())
                .findFirst()
                .orElseThrow();
    }

    /** The move that is held against the limit. */
    private double counted(FittedQuote quote) {
        return quote.move() < NEGLIGIBLE / 10
                ? quote.move()
                : Math.min(
                        quote.move(),
                        Math.abs(expiry(quote).gain(quote.strike(), quote.quoted(), quote.fitted())) / LEAST_VEGA);
    }

    /** The quote that is held against the limit. */
    private FittedQuote worst() {
        List<FittedQuote> quotes = quotes();
        IdentityHashMap<FittedQuote, Double> moves = new IdentityHashMap<>();
        Comparator<FittedQuote> byMove =
                Comparator.comparingDouble(quote -> moves.computeIfAbsent(quote, this::counted));
        return quotes.stream()
                .collect(Collectors.groupingBy(quote -> quote.smile().time(), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .flatMap(smile -> smile.stream()
                        .sorted(byMove.reversed())
                        .skip(smile.size() / ONE_STALE_IN)
                        .limit(1))
                .max(byMove)
                .orElseThrow();
    }

    private Optional<String> rejection() {
        FittedQuote worst = worst();
        boolean near = counted(worst) <= Math.max(limit, NEGLIGIBLE);
        if (near) {
            return requireNonNull(fit).sound()
                    ? Optional.empty()
                    : Optional.of("is too uneven: no smooth surface without arbitrage was found up to expiry "
                            + expiries.get(expiries.size() - 1).smile().expiry());
        }
        int last = expiries.size() - 1;
        Expiry expiry = expiry(worst);
        String arbitrage = Arbitrage.acrossStrikes(
                        expiry, Arrays.binarySearch(worst.smile().strikes(), worst.strike()))
                .or(() -> last == 0
                        ? Optional.empty()
                        : Arbitrage.acrossExpiries(expiries.get(last - 1), expiries.get(last)))
                .orElse("is too uneven");
        return Optional.of(arbitrage + "; a smooth surface with no arbitrage would move the quote at " + worst.place()
                + " by " + (requireNonNull(fit).sound() ? "" : "over ") + points(worst.move())
                + " volatility points, and model.max-quote-move is " + points(limit));
    }

    private static Optional<String> zeroVolatility(List<Expiry> expiries) {
        return expiries.stream()
                .map(Expiry::smile)
                .flatMap(smile -> IntStream.range(0, smile.vols().length)
                        .filter(i -> smile.vols()[i] <= 0)
                        .mapToObj(i -> Arbitrage.found(
                                smile, smile.strikes()[i], "a surface cannot have a volatility of zero")))
                .flatMap(Optional::stream)
                .findFirst();
    }

    private static String points(double volatility) {
        return Words.number(100 * volatility, 3);
    }
}
