package backstep.job.portfolio;

import backstep.job.output.CalibrationRow;
import backstep.job.output.ParameterRow;
import backstep.pricing.Pricer;
import backstep.process.rates.Rate;
import backstep.process.rates.RateFit;
import backstep.process.rates.RateNeeds;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.support.Attempt;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reports the models of the rates that a book moves. A fit takes milliseconds, so each trade makes its own again. */
final class RateFits {
    private RateFits() {}

    /** What some trades ask of a rate. An empty currency is the market's only one. */
    record Use(String currency, boolean forwards, double end, double horizon, List<Double> periods) {
        static Optional<Use> of(Trade trade, Settings.ModelChoices choices) {
            boolean alone = trade.terms().underlyings().isEmpty();
            boolean forwards = alone && choices.rates() == Settings.RateDynamics.LMM;
            return trade.terms()
                    .rateNeeds()
                    .filter(needs -> (alone || choices.hybrid()) && needs.end() > 0)
                    .map(needs -> new Use(
                            trade.currency(),
                            forwards,
                            needs.end(),
                            needs.horizon(),
                            Arrays.stream(needs.periods())
                                    .filter(time -> forwards)
                                    .boxed()
                                    .toList()));
        }
    }

    /** A model that cannot be had is left for the trades that need it, which fail with the cause. */
    static Calibrator.Fits of(Pricer pricer, Collection<Use> uses) {
        Map<List<Object>, CalibrationRow> quotes = new LinkedHashMap<>();
        Map<List<Object>, ParameterRow> parameters = new LinkedHashMap<>();
        List<Rate> rates = uses.stream()
                .sorted(Comparator.comparing(Use::currency)
                        .thenComparingDouble(Use::end)
                        .thenComparingDouble(use -> -use.horizon()))
                .flatMap(use -> Attempt.of(() -> Stream.of(rate(pricer, use)), refusal -> Stream.<Rate>empty()))
                .toList();
        for (Rate rate : rates) {
            String name = rate.currency();
            rate.fit()
                    .quotes()
                    .forEach(quote -> quotes.putIfAbsent(
                            List.of(name, quote.expiry(), quote.end()),
                            new CalibrationRow(
                                    name, quote.expiry(), null, quote.quoted(), quote.model(), quote.end())));
            for (RateFit.Parameter own : rate.fit().parameters()) {
                Double end = own.fitted() ? rate.needs().end() : null;
                parameters.putIfAbsent(
                        List.of(name, own.name(), String.valueOf(own.time()), String.valueOf(end)),
                        new ParameterRow(name, own.name(), own.value(), own.fitted(), own.time(), end));
            }
        }
        return new Calibrator.Fits(List.copyOf(quotes.values()), List.copyOf(parameters.values()), List.of());
    }

    private static Rate rate(Pricer pricer, Use use) {
        return pricer.calibrations()
                .rate(
                        pricer.market(),
                        pricer.market().currencyFor(use.currency),
                        use.forwards,
                        new RateNeeds(
                                use.end,
                                use.horizon,
                                use.periods.stream()
                                        .mapToDouble(Double::doubleValue)
                                        .toArray()));
    }
}
