package backstep.process;

import backstep.market.Dividend;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Pair;
import backstep.market.Quote;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.List;

/** Takes a trade's assets from a market, and refuses what is missing. */
public record Underlyings(Market market, Calibrations calibrations) {
    List<Asset> all(List<String> names, String tradeCurrency, double horizon) {
        List<Asset> assets =
                names.stream().map(name -> one(name, tradeCurrency, horizon)).toList();
        assets.stream()
                .filter(asset -> asset.exchange() != null && asset.stochastic() != null)
                .forEach(pair -> requireNoQuanto(pair, assets));
        return assets;
    }

    /** A quanto's drift follows its pair's volatility, which is taken as known. So the pair's own paths must have that volatility too. */
    private static void requireNoQuanto(Asset pair, List<Asset> assets) {
        for (Asset asset : assets) {
            Asset.Quanto quanto = asset.quanto();
            if (quanto != null && List.of(pair.name(), pair.factor().inverse()).contains(quanto.pair())) {
                throw new Refusal(
                        "underlyings",
                        Words.quote(pair.name()) + " sets the quanto drift of " + Words.quote(asset.name())
                                + ", so its volatility cannot be stochastic: use --model local");
            }
        }
    }

    public Asset one(String name, String tradeCurrency, double horizon) {
        Quote spot = market.spot(name);
        String currency = spot.name2().isEmpty() ? tradeCurrency : spot.name2();
        Asset.Exchange exchange =
                market.currencies().pair(name).map(this::exchange).orElse(null);
        String pair = currency + tradeCurrency;
        Asset quoted = new Asset(
                name,
                currency,
                spot.value(),
                spot.value(),
                market.rate(currency),
                exchange == null || exchange.foreign().isEmpty()
                        ? market.dividendYield(name)
                        : market.rate(exchange.foreign()),
                dividends(spot, horizon),
                calibrations.volatility(market, name),
                currency.equals(tradeCurrency)
                        ? null
                        : new Asset.Quanto(
                                market.currencies().factor(pair),
                                market.volatility(pair),
                                market.correlation(name, pair)),
                exchange,
                null,
                null);
        return calibrations.calibrated(quoted, market, horizon);
    }

    private Asset.Exchange exchange(Pair pair) {
        return new Asset.Exchange(
                market.currencies().factor(pair.name()),
                market.currencies().rate(pair),
                market.mentions(Market.Key.of(Kind.DIVIDEND_YIELD, pair.name())) ? "" : pair.foreign());
    }

    private List<Dividend> dividends(Quote spot, double horizon) {
        List<Dividend> dividends = market.dividends(spot.name());
        for (Dividend dividend : dividends) {
            if (dividend.within(0, horizon) && dividend.cash() >= spot.value()) {
                throw new Refusal(
                        "underlyings",
                        "a cash dividend of " + Words.number(dividend.cash()) + " on " + Words.quote(spot.name())
                                + " is no less than its spot, " + Words.number(spot.value())
                                + ": are they in the same unit?");
            }
        }
        return dividends;
    }
}
