package backstep.process;

import static java.util.Objects.requireNonNull;

import backstep.market.Curve;
import backstep.market.Dividend;
import backstep.market.ExchangeRate;
import backstep.market.Factor;
import backstep.market.Kind;
import backstep.market.Shift;
import backstep.market.Smile;
import backstep.market.Volatility;
import backstep.market.surface.Arbitrage;
import backstep.process.variance.Leverage;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An underlying.
 *
 * @param unit what paths are divided by: the unshifted spot, so that floats hold numbers near 1
 * @param funding the zero rates of the asset's own currency
 * @param exchange null unless it is a pair of currencies
 * @param calibration null unless the asset has a local volatility, which it follows or is levered to
 * @param stochastic null unless its variance is stochastic
 */
public record Asset(
        String name,
        String currency,
        double spot,
        double unit,
        Curve funding,
        Curve dividendYield,
        List<Dividend> dividends,
        Volatility volatility,
        @Nullable Quanto quanto,
        @Nullable Exchange exchange,
        @Nullable Calibration calibration,
        @Nullable Stochastic stochastic)
        implements Serializable {

    /** A cash dividend never takes a spot below this fraction of its unit. */
    public static final double FLOOR = 1e-6;

    private static final double FAR_STRIKE = 3;

    /** The exchange rate that gives a foreign asset the drift -correlation x its volatility x the asset's. */
    public record Quanto(Factor factor, Volatility volatility, double correlation) implements Serializable {
        public String pair() {
            return factor.name();
        }
    }

    /**
     * What makes an asset a pair of currencies.
     *
     * @param foreign the currency whose curve is its yield; empty where a dividend yield stands in for that
     */
    public record Exchange(Factor factor, ExchangeRate rate, String foreign) implements Serializable {}

    public Factor factor() {
        return exchange == null ? Factor.of(name) : exchange.factor();
    }

    /** The currency whose curve is its yield, if any is. */
    public Optional<String> foreignCurrency() {
        return Optional.ofNullable(exchange).map(Exchange::foreign).filter(foreign -> !foreign.isEmpty());
    }

    /** The logarithm of the expected growth, before cash dividends and the quanto drift. */
    public double carry(double from, double to) {
        double carry = funding.integral(from, to) - dividendYield.integral(from, to);
        for (Dividend dividend : dividends) {
            carry += dividend.within(from, to) ? StrictMath.log1p(-dividend.fraction()) : 0;
        }
        return carry;
    }

    public double cash(double from, double to) {
        double cash = 0;
        for (Dividend dividend : dividends) {
            cash += dividend.within(from, to) ? dividend.cash() : 0;
        }
        return cash;
    }

    /** The forward in the asset's own currency. */
    public double forward(double time) {
        double forward = spot;
        double reached = 0;
        for (Dividend dividend : dividends) {
            if (dividend.cash() > 0 && dividend.within(0, time)) {
                forward = Math.max(
                        forward * StrictMath.exp(carry(reached, dividend.time())) - dividend.cash(), FLOOR * unit);
                reached = dividend.time();
            }
        }
        return forward * StrictMath.exp(carry(reached, time));
    }

    public boolean hasSurface() {
        return calibration != null;
    }

    /** Of an asset that has a surface. */
    public LocalVolatility localVolatility() {
        return requireNonNull(calibration).of(this);
    }

    /**
     * Whether its cash dividends are set aside in an {@link Escrow}, so that Black's prices on the forward can be matched. A smile needs
     * that, and so does any quote with a strike under cash dividends. Otherwise the volatility is that of the spot itself.
     */
    public boolean isEscrowed() {
        return volatility.isSurface()
                || (volatility.isStruck() && dividends.stream().anyMatch(dividend -> dividend.cash() > 0));
    }

    /** Of an asset whose variance is stochastic. */
    public VarianceLaw varianceLaw() {
        return requireNonNull(stochastic).calibration().of(this);
    }

    /** What a stochastic variance is expected to be at a time, and under a leverage function given the spot then. */
    public double usualVariance(double level, double time) {
        VarianceLaw law = varianceLaw();
        Leverage leverage = law.leverage();
        double escrow = new Escrow(this).at(time);
        double[] y = {StrictMath.log(Math.max((level - escrow) / (forward(time) - escrow), FLOOR))};
        return law.heston().mean(time) * (leverage == null ? 1 : leverage.conditional(leverage.positions(y), time)[0]);
    }

    Asset with(@Nullable Calibration surface, @Nullable Stochastic variance) {
        return new Asset(
                name,
                currency,
                spot,
                unit,
                funding,
                dividendYield,
                dividends,
                volatility,
                quanto,
                exchange,
                surface,
                variance);
    }

    /** Refuses volatilities that no model without arbitrage can follow up to the horizon. */
    void requireSound(double horizon) {
        if (quanto != null) {
            if (quanto.volatility().isSurface()) {
                throw new Refusal(
                        "underlyings",
                        "a quanto takes the volatility of " + Words.quote(quanto.pair()) + " without strikes");
            }
            Arbitrage.refuseFalling(quanto.pair(), quanto.volatility(), horizon);
        }
        if (hasSurface()) {
            localVolatility().fit().require(name, horizon);
        } else if (stochastic == null) {
            Arbitrage.refuseFalling(name, volatility, horizon);
        }
    }

    /** Refuses an expiry whose strikes cannot be in the spot's unit. */
    public void requireStrikesNearForward() {
        for (Smile smile : volatility.smiles()) {
            double forward = forward(smile.time());
            double[] strikes = smile.strikes();
            if (strikes[0] > 0
                    && Arrays.stream(strikes).allMatch(k -> k > FAR_STRIKE * forward || k < forward / FAR_STRIKE)) {
                throw new Refusal(
                        "underlyings",
                        "the strikes of " + Words.quote(name) + " at " + smile.expiry() + ", from "
                                + Words.number(strikes[0]) + " to " + Words.number(strikes[strikes.length - 1])
                                + ", are all beyond a factor of three from the forward, " + Words.number(forward)
                                + ": give them in the spot's unit, or with a percent sign, as in 80%");
            }
        }
    }

    /** The squared volatility at the money, or under Heston's model the expected variance. */
    public Curve variance() {
        return stochastic != null && !hasSurface()
                ? varianceLaw().heston().variance()
                : volatility.variance(this::forward);
    }

    /** The quanto drift of the logarithm over a step, for each unit of the asset's deviation over it. */
    public double quantoDrift(double from, double to) {
        return quanto == null
                ? 0
                : -quanto.correlation() * Model.deviation(quanto.volatility().variance(time -> 1), from, to);
    }

    Asset shifted(Shift shift) {
        Exchange moved = exchange == null
                ? null
                : new Exchange(exchange.factor(), exchange.rate().shifted(shift), exchange.foreign());
        double newSpot = movesSpot(shift)
                ? shift.apply(spot)
                : exchange == null || moved == null
                        ? spot
                        : spot * (moved.rate().value() / exchange.rate().value());
        if (newSpot <= 0) {
            throw new Refusal("the shift takes the spot of " + Words.quote(name) + " to " + Words.number(newSpot));
        }
        return new Asset(
                name,
                currency,
                newSpot,
                unit,
                shift.moves(Kind.RATE, currency) ? funding.shifted(shift) : funding,
                movesYield(shift) ? dividendYield.shifted(shift) : dividendYield,
                dividends,
                shifted(volatility, factor(), shift),
                quanto == null
                        ? null
                        : new Quanto(
                                quanto.factor(),
                                shifted(quanto.volatility(), quanto.factor(), shift),
                                Correlation.shifted(quanto.correlation(), factor(), quanto.factor(), shift)),
                moved,
                calibration,
                stochastic == null
                        ? null
                        : stochastic.shifted(name, factor().ofVolatility(shift).orElse(shift)));
    }

    /** A pair moves by itself only where it is named, as for its delta. Otherwise it follows its quotes. */
    private boolean movesSpot(Shift shift) {
        return shift.moves(Kind.SPOT, name) && (exchange == null || shift.name().equals(name));
    }

    private boolean movesYield(Shift shift) {
        return foreignCurrency()
                .map(foreign -> shift.moves(Kind.RATE, foreign))
                .orElseGet(() -> shift.moves(Kind.DIVIDEND_YIELD, name));
    }

    private Volatility shifted(Volatility quotes, Factor quoted, Shift shift) {
        Volatility shifted = quoted.ofVolatility(shift)
                .map(own -> quotes.shifted(own, this::forward))
                .orElse(quotes);
        if (shifted.lowest() < 0) {
            throw new Refusal("the shift takes a volatility of " + Words.quote(quoted.name()) + " below zero");
        }
        return shifted;
    }

    boolean isMovedBy(Shift shift) {
        return movesSpot(shift)
                || movesYield(shift)
                || shift.moves(Kind.RATE, currency)
                || factor().ofVolatility(shift).isPresent()
                || (exchange != null && exchange.rate().isMovedBy(shift))
                || (quanto != null
                        && (quanto.factor().ofVolatility(shift).isPresent()
                                || factor().correlationSign(quanto.factor(), shift) != 0));
    }

    /** Every name whose quotes it was made from. */
    Stream<String> quotedNames() {
        return Stream.of(
                        Stream.of(name, currency, factor().inverse()),
                        foreignCurrency().stream(),
                        Stream.ofNullable(quanto)
                                .flatMap(own ->
                                        Stream.of(own.pair(), own.factor().inverse())),
                        Stream.ofNullable(exchange)
                                .flatMap(own -> own.rate().legs().stream())
                                .flatMap(leg -> Stream.of(
                                        leg.pair().name(),
                                        leg.pair().foreign(),
                                        leg.pair().domestic())))
                .flatMap(names -> names);
    }
}
