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
import backstep.process.MovingRates;
import backstep.process.rates.HullWhite;
import backstep.process.rates.OwnVolatility;
import backstep.process.rates.RateProcess;
import backstep.settings.Settings;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The Brownian motions that a netting set's trades share, under the measure of the reporting currency. There is one for each asset, and one
 * for each other currency's rate against that. Any pair's follows from those. Last come those of any moving short rates.
 *
 * @param rates by currency
 * @param legs by underlying or short rate: the multiple of each motion that is its own
 * @param conversions by trade currency
 */
public record SetMarket(
        Noise noise,
        Correlation correlation,
        Map<String, Map<Integer, Double>> legs,
        Map<String, Conversion> conversions,
        SortedMap<String, HullWhite> rates,
        boolean extremes)
        implements Serializable {
    /**
     * The rate of a currency in the reporting one. It is lognormal, as a quanto's drift takes it to be.
     *
     * @param motion its place in the noise, or -1 for the reporting currency itself
     * @param own the deviations of its logarithm beside those of the rates, by step of the noise
     */
    public record Conversion(double rate, int motion, OwnVolatility.Found own) implements Serializable {
        double[] deviations() {
            return own.deviations();
        }
    }

    /** The dates are rising, and Sobol' points settle them. It refuses a set that cannot share paths. */
    static SetMarket of(SetOutline outline, double[] dates, SetRates moving, Settings settings) {
        Market market = moving.market();
        String reporting = moving.reporting();
        Currencies currencies = market.currencies();
        outline.assets().forEach((name, own) -> {
            if (own.size() > 1) {
                throw new Refusal(Words.quote(name) + " is taken to be in both " + String.join(" and ", own)
                        + ", so its trades cannot share paths: give its spot a currency");
            }
        });
        List<String> motions = prices(outline, moving);
        Correlation correlation = correlation(motions, moving, settings);
        List<String> all = Stream.concat(
                        motions.stream(), moving.currencies().stream().map(currency -> MovingRates.motion(currency, 0)))
                .toList();
        double[] times = Stream.of(
                        Arrays.stream(dates),
                        Arrays.stream(outline.times()),
                        moving.knots().filter(knot -> knot < outline.end()))
                .flatMapToDouble(some -> some)
                .toArray();
        Noise noise = Noise.independent(
                        Randomness.of(settings.seed(), "exposure"),
                        "common paths",
                        all,
                        correlation.factor(),
                        settings.model().dynamics() == Settings.Dynamics.LOCAL ? 1 : 3,
                        times)
                .anchoredAt(dates);
        Map<String, Conversion> conversions = new TreeMap<>();
        Stream.concat(outline.sizes().keySet().stream(), moving.currencies().stream())
                .forEach(currency -> conversions.computeIfAbsent(
                        currency,
                        absent -> currency.equals(reporting)
                                ? new Conversion(
                                        1, -1, new OwnVolatility.Found(new double[0], Double.POSITIVE_INFINITY))
                                : new Conversion(
                                        currencies
                                                .rate(new Pair(currency, reporting))
                                                .value(),
                                        motions.indexOf(currency + reporting),
                                        moving.deviations(
                                                currency, variance(market, currency + reporting), noise.times()))));
        Map<String, Map<Integer, Double>> legs = new TreeMap<>();
        outline.assets()
                .keySet()
                .forEach(name -> legs.put(
                        name,
                        currencies
                                .pair(name)
                                .map(pair -> legs(pair, reporting, motions, correlation, market, outline.end()))
                                .orElseGet(() -> Map.of(motions.indexOf(name), 1.0))));
        IntStream.range(motions.size(), all.size()).forEach(motion -> legs.put(all.get(motion), Map.of(motion, 1.0)));
        return new SetMarket(noise, correlation, legs, conversions, moving.models(), outline.extremes());
    }

    /** The assets and the exchange rates that have a motion each. It refuses a currency that cannot be converted. */
    private static List<String> prices(SetOutline outline, SetRates moving) {
        Currencies currencies = moving.market().currencies();
        SortedSet<String> names = new TreeSet<>();
        Consumer<String> against = currency -> {
            if (!currency.equals(moving.reporting())) {
                names.add(currency + moving.reporting());
            }
        };
        outline.sizes().keySet().forEach(currency -> currencies.rate(new Pair(currency, moving.reporting())));
        Stream.concat(outline.sizes().keySet().stream(), moving.currencies().stream())
                .forEach(against);
        outline.assets()
                .keySet()
                .forEach(name -> currencies
                        .pair(name)
                        .ifPresentOrElse(
                                pair -> List.of(pair.foreign(), pair.domestic()).forEach(against),
                                () -> names.add(name)));
        return List.copyOf(names);
    }

    private static Correlation correlation(List<String> names, SetRates moving, Settings settings) {
        Market market = moving.market();
        if (names.size() > Limits.SET_UNDERLYINGS) {
            throw new Refusal("it has " + Words.count(names.size()) + " underlyings, past the limit of "
                    + Words.count(Limits.SET_UNDERLYINGS));
        }
        try {
            return Correlation.among(
                    names.stream().map(market.currencies()::factor).toList(),
                    moving.currencies(),
                    market,
                    settings.model().repairCorrelation());
        } catch (Refusal refusal) {
            throw new Refusal("for its " + names.size() + " underlyings and exchange rates"
                    + (moving.models().isEmpty() ? "" : " and its interest rates") + " together, " + refusal.reason());
        }
    }

    private static Curve variance(Market market, String pair) {
        double spot = market.spot(pair).value();
        return market.volatility(pair).variance(time -> spot);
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

    /** A currency's moving rate up to some of the noise's times, under the reporting currency's measure. */
    RateProcess process(String currency, double[] times) {
        Conversion conversion = requireNonNull(conversions.get(currency));
        double rho = correlation(MovingRates.motion(currency, 0), conversion);
        return RateProcess.of(
                requireNonNull(rates.get(currency)),
                times,
                IntStream.range(1, times.length)
                        .mapToDouble(i -> rho == 0 ? 0 : -rho * conversion.deviations()[i - 1])
                        .toArray());
    }
}
