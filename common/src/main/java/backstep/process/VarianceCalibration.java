package backstep.process;

import static java.util.Objects.requireNonNull;

import backstep.market.HestonParameter;
import backstep.market.heston.Heston;
import backstep.market.heston.HestonFit;
import backstep.market.surface.Expiry;
import backstep.market.surface.FittedSurface;
import backstep.process.variance.Decorrelation;
import backstep.process.variance.LeverageFit;
import backstep.support.Words;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The work that belongs to a name under stochastic volatility: its missing parameters, its leverage function, and the bias of its
 * time steps. Each is done once, on first use, and every trade on the name shares it.
 */
public final class VarianceCalibration implements Serializable {

    /** A fit that misses by more, in volatility, is poor. Five parameters cannot be held to what a leverage function can. */
    private static final double LEVERED_MISS = 0.001;

    private static final double HESTON_MISS = 0.0025;

    /** Heston's fit is also judged as far out as barriers lie, in deviations, where it may miss by more. */
    private static final double WINGS = 4;

    private static final double WING_MISS = 0.01;

    private final Map<HestonParameter, Double> given;
    private final List<Expiry> expiries;

    /** Null under Heston's model. */
    private final @Nullable Calibration surface;

    private @Nullable Heston heston;
    private @Nullable VarianceLaw law;
    private @Nullable StepBias stepBias;
    private transient @Nullable ShiftedFits<VarianceLaw> shifts;

    /** The quote of one expiry that the model misses by most. */
    private record Miss(String expiry, double strike, double size) {}

    VarianceCalibration(Map<HestonParameter, Double> given, List<Expiry> expiries, @Nullable Calibration surface) {
        this.given = given;
        this.expiries = expiries;
        this.surface = surface;
    }

    boolean isLevered() {
        return surface != null;
    }

    public boolean isGiven(HestonParameter parameter) {
        return given.containsKey(parameter);
    }

    /** Under a leverage function, quotes that the surface left out take no part. */
    public synchronized Heston heston() {
        if (heston == null) {
            int kept = surface == null
                    ? expiries.size()
                    : surface.base().fit().expiries().size();
            heston = new HestonFit(given, kept == 0 ? expiries : expiries.subList(0, kept)).run();
        }
        return heston;
    }

    /** Does all the work now, so that it travels with this object. */
    void complete() {
        heston();
        if (surface == null || surface.base().fit().surface().isPresent()) {
            stepBias();
        }
    }

    /** Whether the model has been fitted already. */
    public synchronized boolean isFitted() {
        return law != null;
    }

    synchronized List<FittedSurface.FittedQuote> fittedQuotes() {
        return law == null ? List.of() : law.quotes();
    }

    /** One for each expiry that is fitted poorly. */
    private List<Miss> misses() {
        List<FittedSurface.FittedQuote> aims = aims();
        List<Miss> misses = new ArrayList<>();
        for (Expiry expiry : expiries) {
            aims.stream()
                    .filter(quote ->
                            quote.smile().time() == expiry.time() && quote.move() > allowed(expiry, quote.strike()))
                    .max(Comparator.comparingDouble(FittedSurface.FittedQuote::move))
                    .ifPresent(worst -> misses.add(new Miss(expiry.smile().expiry(), worst.strike(), worst.move())));
        }
        return misses;
    }

    private double allowed(Expiry expiry, double strike) {
        if (expiry.isWithin(LeverageFit.JUDGED, strike)) {
            return isLevered() ? LEVERED_MISS : HESTON_MISS;
        }
        return !isLevered() && expiry.isWithin(WINGS, strike) ? WING_MISS : Double.MAX_VALUE;
    }

    /** The model's value of each quote, beside what it was fitted to. A leverage function follows the surface, which has a remark of its own. */
    private List<FittedSurface.FittedQuote> aims() {
        List<FittedSurface.FittedQuote> quotes = base().quotes();
        if (surface == null) {
            return quotes;
        }
        List<FittedSurface.FittedQuote> smooth = surface.base().fit().quotes();
        return IntStream.range(0, quotes.size())
                .mapToObj(i -> new FittedSurface.FittedQuote(
                        quotes.get(i).smile(),
                        quotes.get(i).strike(),
                        smooth.get(i).fitted(),
                        quotes.get(i).fitted()))
                .toList();
    }

    /** Names the expiries that are fitted poorly, if any are. */
    public Optional<String> remark(String name) {
        List<Miss> misses = misses();
        return misses.stream()
                .max(Comparator.comparingDouble(Miss::size))
                .map(worst -> (isLevered() ? "lsv" : "heston") + " fits the quotes of " + Words.quote(name) + " poorly"
                        + (worst.expiry().isEmpty()
                                ? ""
                                : " at " + misses.stream().map(Miss::expiry).collect(Collectors.joining(", ")))
                        + ": it misses by up to "
                        + Words.number(100 * worst.size(), 3)
                        + " volatility points, at strike " + Words.number(worst.strike())
                        + (misses.size() > 1 ? ", expiry " + worst.expiry() : ""));
    }

    public synchronized StepBias stepBias() {
        if (stepBias == null) {
            stepBias = SampledBias.measure(base());
        }
        return stepBias;
    }

    private synchronized VarianceLaw base() {
        if (law == null) {
            law = surface == null ? plain(heston(), new HestonFit(given, expiries)) : levered(surface.base());
        }
        return law;
    }

    private static VarianceLaw plain(Heston fitted, HestonFit fit) {
        return new VarianceLaw(fitted, Decorrelation.of(fitted, false), null, null, fit.quotes(fitted));
    }

    private VarianceLaw levered(LocalVolatility local) {
        LeverageFit.Result fit =
                LeverageFit.of(heston(), local.surface(), local.fit().expiries());
        return new VarianceLaw(heston(), Decorrelation.of(heston(), true), local, fit.leverage(), fit.quotes());
    }

    private VarianceLaw relevered(LocalVolatility local, double horizon) {
        LeverageFit.Result fit = LeverageFit.shifted(
                heston(), local.surface(), local.fit().expiries(), requireNonNull(base().leverage()), horizon);
        return new VarianceLaw(heston(), base().decorrelation(), local, fit.leverage(), fit.quotes());
    }

    /**
     * For the same name in a market that may have been shifted. A leverage function follows every shift of the surface, with the
     * parameters held. Without one, the parameters follow a shift of volatility alone.
     */
    synchronized VarianceLaw of(Asset asset) {
        Stochastic stochastic = requireNonNull(asset.stochastic());
        List<Expiry> moved = stochastic.quoted() ? new Escrow(asset).expiries() : List.of();
        List<Expiry> quoted = isLevered()
                ? moved
                : IntStream.range(0, moved.size())
                        .mapToObj(i -> expiries.get(i).with(moved.get(i).smile().vols()))
                        .toList();
        DoubleBuffer key = key(quoted, stochastic.given());
        if (key.equals(key(expiries, given))) {
            return base();
        }
        if (shifts == null) {
            shifts = new ShiftedFits<>();
        }
        if (isLevered()) {
            // Trades of about the same life share a refit, which goes no further than they need.
            double horizon = Math.ceil(stochastic.horizon() + 0.1);
            return shifts.get(ShiftedFits.key(quoted, horizon), () -> relevered(asset.localVolatility(), horizon));
        }
        return shifts.get(key, () -> {
            HestonFit fit = new HestonFit(stochastic.given(), quoted);
            return plain(fit.runFrom(heston()), fit);
        });
    }

    private static DoubleBuffer key(List<Expiry> quoted, Map<HestonParameter, Double> parameters) {
        return ShiftedFits.key(
                quoted,
                parameters.values().stream().mapToDouble(Double::doubleValue).toArray());
    }
}
