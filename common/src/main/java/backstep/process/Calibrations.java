package backstep.process;

import static java.util.Objects.requireNonNull;

import backstep.market.HestonParameter;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.RateRows;
import backstep.market.Time;
import backstep.market.Volatility;
import backstep.market.heston.HestonFit;
import backstep.market.surface.FittedSurface;
import backstep.process.rates.Rate;
import backstep.process.rates.RateNeeds;
import backstep.process.rates.RateQuotes;
import backstep.settings.Settings;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A market's calibrations under one model. A name with no currency of its own has one for each currency that it is traded in. */
public final class Calibrations implements Serializable {
    private final Settings.ModelChoices choices;
    private final Map<Key, Name> known;
    private final Map<String, RateQuotes> rateQuotes;

    /** In years: the end of the netting set whose models these are, or zero where each trade has its own. */
    private final double setEnd;

    private record Key(String name, String currency) implements Serializable {}

    /** The work that one name needs. Each part is null where it needs none. */
    public record Name(
            @Nullable Calibration surface, @Nullable VarianceCalibration variance) implements Serializable {
        public static Name of(Asset asset) {
            Stochastic stochastic = asset.stochastic();
            return new Name(asset.calibration(), stochastic == null ? null : stochastic.calibration());
        }

        public boolean isIdle() {
            return surface == null && variance == null;
        }

        /** Does all the work now, so that it travels with this object. */
        public Name completed() {
            Optional.ofNullable(surface).ifPresent(own -> own.complete(variance == null));
            Optional.ofNullable(variance).ifPresent(VarianceCalibration::complete);
            return this;
        }

        /** Each quote that was used beside the model's value of it, as far as the work has been done. */
        public List<FittedSurface.FittedQuote> fittedQuotes() {
            return variance != null ? variance.fittedQuotes() : surface != null ? surface.fittedQuotes() : List.of();
        }
    }

    public Calibrations(Settings.ModelChoices choices) {
        this(choices, new ConcurrentHashMap<>(), new ConcurrentHashMap<>(), 0);
    }

    private Calibrations(
            Settings.ModelChoices choices, Map<Key, Name> known, Map<String, RateQuotes> rateQuotes, double setEnd) {
        this.choices = choices;
        this.known = known;
        this.rateQuotes = rateQuotes;
        this.setEnd = setEnd;
    }

    /** The same for a netting set that moves its rates up to a time, by one model for each currency. */
    public Calibrations forSet(double end) {
        return new Calibrations(choices, known, rateQuotes, end);
    }

    /** The rates that move under a trade, its own currency's first. A set leaves a currency that has no model frozen, unless a trade is on its rate alone. */
    public List<Rate> rates(Market market, Model model, RateNeeds needs) {
        String own = model.currency();
        if (needs.end() <= Time.SAME || (setEnd == 0 && model.size() > 0 && !choices.hybrid())) {
            return List.of();
        }
        if (setEnd == 0 || model.size() == 0) {
            return List.of(rate(market, own, model.size() == 0 && choices.rates() == Settings.RateDynamics.LMM, needs));
        }
        List<Rate> all = Stream.concat(
                        Stream.of(own),
                        model.assets().stream()
                                .flatMap(asset ->
                                        Stream.concat(Stream.of(asset.currency()), asset.foreignCurrency().stream())))
                .distinct()
                .flatMap(currency -> ofSet(market, currency).stream())
                .toList();
        return all.isEmpty() || all.get(0).currency().equals(own)
                ? all
                : Stream.concat(Stream.of(Rate.frozen(own, model.rates())), all.stream())
                        .toList();
    }

    /** A set's model of a currency, if the market has one. */
    public Optional<Rate> ofSet(Market market, String currency) {
        return setEnd > 0 && new RateRows(market, currency).hasHullWhite()
                ? Optional.of(rate(market, currency, false, RateNeeds.upTo(setEnd)))
                : Optional.empty();
    }

    /** It refuses a model that the market does not give. */
    public Rate rate(Market market, String currency, boolean forwards, RateNeeds needs) {
        RateQuotes quotes =
                rateQuotes.computeIfAbsent(forwards + currency, absent -> RateQuotes.of(market, currency, forwards));
        return Rate.of(
                market.rate(currency),
                quotes,
                forwards ? null : new RateRows(market, currency).reversion(),
                setEnd > 0 ? RateNeeds.upTo(setEnd) : needs);
    }

    /** Takes a calibration that was completed elsewhere. */
    public void put(Asset asset, Name completed) {
        known.put(new Key(asset.name(), asset.currency()), completed);
    }

    /** The volatility that a name's model starts from. Heston's needs no quotes where every parameter is given. */
    public Volatility volatility(Market market, String name) {
        if (choices.dynamics() == Settings.Dynamics.LOCAL) {
            return market.volatility(name);
        }
        Map<HestonParameter, Double> given = market.heston(name);
        Volatility quoted = isQuoted(market, name) ? market.volatility(name) : null;
        HestonFit.requireEnough(name, given.keySet(), quoted);
        return quoted == null ? Volatility.flat(Math.sqrt(requireNonNull(given.get(HestonParameter.THETA)))) : quoted;
    }

    private boolean isQuoted(Market market, String name) {
        return choices.dynamics() == Settings.Dynamics.LSV || market.mentions(Market.Key.of(Kind.VOL, name));
    }

    /** An asset as the market quotes it, with what its model needs. */
    Asset calibrated(Asset asset, Market market, double horizon) {
        if (choices.dynamics() == Settings.Dynamics.LOCAL) {
            return asset.isEscrowed()
                    ? asset.with(
                            name(asset, () -> new Name(surface(asset), null)).surface(), null)
                    : asset;
        }
        Map<HestonParameter, Double> given = market.heston(asset.name());
        boolean quoted = isQuoted(market, asset.name());
        Name name = name(asset, () -> {
            Calibration surface = choices.dynamics() == Settings.Dynamics.LSV ? surface(asset) : null;
            return new Name(
                    surface,
                    new VarianceCalibration(given, quoted ? new Escrow(asset).expiries() : List.of(), surface));
        });
        return asset.with(name.surface(), new Stochastic(given, quoted, horizon, requireNonNull(name.variance())));
    }

    private Calibration surface(Asset asset) {
        return new Calibration(asset, choices.maxQuoteMove());
    }

    private Name name(Asset asset, Supplier<Name> make) {
        return known.computeIfAbsent(new Key(asset.name(), asset.currency()), absent -> make.get());
    }
}
