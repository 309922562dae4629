package backstep.exposure;

import static java.util.Objects.requireNonNull;

import backstep.market.Correlations;
import backstep.market.Curve;
import backstep.market.Factor;
import backstep.market.Market;
import backstep.pricing.Pricer;
import backstep.process.Calibrations;
import backstep.process.Model;
import backstep.process.rates.HullWhite;
import backstep.process.rates.OwnVolatility;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The rates of a netting set that moves them, by one Hull-White model for each currency.
 *
 * @param models by currency. One that the market has no model for is frozen.
 */
record SetRates(NavigableMap<String, HullWhite> models, Market market, String reporting) {
    /** Beside those that its trades read, those of its currencies that have a model. */
    static SetRates of(SetOutline outline, double until, Pricer pricer, String reporting) {
        Calibrations calibrations = pricer.inSet(until).calibrations();
        NavigableMap<String, HullWhite> models = new TreeMap<>();
        outline.rates().forEach(currency -> models.put(currency, HullWhite.FROZEN));
        Stream.of(outline.rates(), outline.sizes().keySet(), List.of(reporting))
                .flatMap(Collection::stream)
                .distinct()
                .forEach(currency -> calibrations
                        .ofSet(pricer.market(), currency)
                        .ifPresent(rate -> models.put(currency, (HullWhite) rate.model())));
        return new SetRates(models, pricer.market(), reporting);
    }

    List<String> currencies() {
        return List.copyOf(models.keySet());
    }

    DoubleStream knots() {
        return models.values().stream().flatMapToDouble(HullWhite::knots);
    }

    /** By step: the own deviations of a currency's exchange rate against the reporting one, given its quoted variance. */
    OwnVolatility.Found deviations(String currency, Curve variance, double[] times) {
        Correlations quotes = new Correlations(market);
        Factor pair = market.currencies().factor(currency + reporting);
        List<OwnVolatility.Pull> pulls = Stream.of(reporting, currency)
                .filter(models::containsKey)
                .map(own -> new OwnVolatility.Pull(
                        requireNonNull(models.get(own)), own.equals(reporting) ? 1 : -1, quotes.withRate(pair, own)))
                .toList();
        return pulls.isEmpty()
                ? new OwnVolatility.Found(
                        IntStream.range(1, times.length)
                                .mapToDouble(i -> Model.deviation(variance, times[i - 1], times[i]))
                                .toArray(),
                        Double.POSITIVE_INFINITY)
                : new OwnVolatility(pulls, quotes.withRate(Factor.of(currency), reporting)).of(variance, times);
    }
}
