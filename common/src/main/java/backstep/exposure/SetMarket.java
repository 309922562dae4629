package backstep.exposure;

import static java.util.Objects.requireNonNull;

import backstep.market.Currencies;
import backstep.market.Curve;
import backstep.market.Market;
import backstep.market.Pair;
import backstep.math.noise.Noise;
import backstep.math.noise.Randomness;
import backstep.process.Correlation;
import backstep.process.Model;
import backstep.settings.Settings;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The Brownian motions that a netting set's trades share, under the measure of the reporting currency. There is one for each asset, and one
 * for each other currency's rate against that. Any pair's follows from those.
 *
 * @param legs by underlying: the multiple of each motion that is its own
 * @param conversions by trade currency
 */
public record SetMarket(
        Noise noise,
        Correlation correlation,
        Map<String, Map<Integer, Double>> legs,
        Map<String, Conversion> conversions,
        boolean extremes)
        implements Serializable {
    /**
     * The rate of a currency in the reporting one. It is lognormal, as a quanto's drift takes it to be.
     *
     * @param motion its place in the noise, or -1 for the reporting currency itself
     * @param deviations of its logarithm, by step of the noise
     */
    public record Conversion(double rate, int motion, double[] deviations) implements Serializable {}

    /** The dates are rising, and Sobol' points settle them. It refuses a set that cannot share paths. */
    static SetMarket of(SetOutline outline, double[] dates, Market market, String reporting, Settings settings) {
        Currencies currencies = market.currencies();
        outline.assets().forEach((name, own) -> {
            if (own.size() > 1) {
                throw new Refusal(Words.quote(name) + " is taken to be in both " + String.join(" and ", own)
                        + ", so its trades cannot share paths: give its spot a currency");
            }
        });
        Map<String, Double> rates = new TreeMap<>();
        outline.sizes()
                .keySet()
                .forEach(currency -> rates.put(
                        currency, currencies.rate(new Pair(currency, reporting)).value()));
        SortedSet<String> names = new TreeSet<>();
        Consumer<String> against = currency -> {
            if (!currency.equals(reporting)) {
                names.add(currency + reporting);
            }
        };
        rates.keySet().forEach(against);
        outline.assets()
                .keySet()
                .forEach(name -> currencies
                        .pair(name)
                        .ifPresentOrElse(
                                pair -> List.of(pair.foreign(), pair.domestic()).forEach(against),
                                () -> names.add(name)));
        List<String> motions = List.copyOf(names);
        Correlation correlation = correlation(motions, market, settings);
        double[] times = DoubleStream.concat(Arrays.stream(dates), Arrays.stream(outline.times()))
                .toArray();
        Noise noise = Noise.independent(
                        Randomness.of(settings.seed(), "exposure"),
                        "common paths",
                        motions,
                        correlation.factor(),
                        settings.model().dynamics() == Settings.Dynamics.LOCAL ? 1 : 3,
                        times)
                .anchoredAt(dates);
        Map<String, Conversion> conversions = new TreeMap<>();
        rates.forEach((currency, rate) -> conversions.put(
                currency,
                currency.equals(reporting)
                        ? new Conversion(1, -1, new double[0])
                        : new Conversion(
                                rate,
                                motions.indexOf(currency + reporting),
                                deviations(market, currency + reporting, noise.times()))));
        Map<String, Map<Integer, Double>> legs = new TreeMap<>();
        outline.assets()
                .keySet()
                .forEach(name -> legs.put(
                        name,
                        currencies
                                .pair(name)
                                .map(pair -> legs(pair, reporting, motions, correlation, market, outline.end()))
                                .orElseGet(() -> Map.of(motions.indexOf(name), 1.0))));
        return new SetMarket(noise, correlation, legs, conversions, outline.extremes());
    }

    private static Correlation correlation(List<String> names, Market market, Settings settings) {
        if (names.size() > Limits.SET_UNDERLYINGS) {
            throw new Refusal("it has " + Words.count(names.size()) + " underlyings, past the limit of "
                    + Words.count(Limits.SET_UNDERLYINGS));
        }
        try {
            return Correlation.among(
                    names.stream().map(market.currencies()::factor).toList(),
                    market,
                    settings.model().repairCorrelation());
        } catch (Refusal refusal) {
            throw new Refusal(
                    "for its " + names.size() + " underlyings and exchange rates together, " + refusal.reason());
        }
    }

    private static Curve variance(Market market, String pair) {
        double spot = market.spot(pair).value();
        return market.volatility(pair).variance(time -> spot);
    }

    private static double[] deviations(Market market, String pair, double[] times) {
        Curve variance = variance(market, pair);
        return IntStream.range(1, times.length)
                .mapToDouble(i -> Model.deviation(variance, times[i - 1], times[i]))
                .toArray();
    }

    /** A cross moves as the difference of its two rates, scaled to a standard motion. */
    private static Map<Integer, Double> legs(
            Pair pair, String reporting, List<String> motions, Correlation correlation, Market market, double end) {
        int foreign = motions.indexOf(pair.foreign() + reporting);
        int domestic = motions.indexOf(pair.domestic() + reporting);
        if (foreign < 0 || domestic < 0) {
            return Map.of(Math.max(foreign, domestic), foreign < 0 ? -1.0 : 1.0);
        }
        double up = Model.deviation(variance(market, motions.get(foreign)), 0, end);
        double down = Model.deviation(variance(market, motions.get(domestic)), 0, end);
        double size = Math.sqrt(up * up + down * down - 2 * correlation.matrix()[foreign][domestic] * up * down);
        if (!(size > 1e-9)) {
            throw new Refusal(Words.quote(pair.name())
                    + " would not move, by the volatilities of its two rates against " + reporting);
        }
        return new TreeMap<>(Map.of(foreign, up / size, domestic, -down / size));
    }

    /** That of an underlying with a currency's rate. */
    double correlation(String underlying, Conversion conversion) {
        return conversion.motion() < 0
                ? 0
                : requireNonNull(legs.get(underlying)).entrySet().stream()
                        .mapToDouble(leg -> leg.getValue() * correlation.matrix()[leg.getKey()][conversion.motion()])
                        .sum();
    }
}
