package backstep.job.portfolio;

import backstep.job.output.CalibrationRow;
import backstep.job.output.ParameterRow;
import backstep.market.HestonParameter;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.surface.FittedSurface;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.process.Asset;
import backstep.process.Calibrations;
import backstep.process.Underlyings;
import backstep.process.VarianceCalibration;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The job's first stage: each name that the book needs has its model fitted once, on an executor. */
final class Calibrator {
    private Calibrator() {}

    /**
     * What was fitted, in order of name.
     *
     * @param quotes each that the book uses, beside the model's value of it
     * @param poorFits a warning for each name whose stochastic volatility misses its quotes
     */
    record Fits(List<CalibrationRow> quotes, List<ParameterRow> parameters, List<String> poorFits) {
        Fits plus(Fits other) {
            return new Fits(
                    Stream.concat(quotes.stream(), other.quotes.stream()).toList(),
                    Stream.concat(parameters.stream(), other.parameters.stream())
                            .toList(),
                    Stream.concat(poorFits.stream(), other.poorFits.stream()).toList());
        }
    }

    /** Gives the pricer every calibration. */
    static Fits run(Pricer pricer, Collection<Underlying> needed, Workers workers) {
        List<Asset> assets =
                needed.stream().flatMap(underlying -> asset(pricer, underlying)).toList();
        // Trades in several currencies may share one calibration.
        Set<Calibrations.Name> seen = new HashSet<>();
        List<Asset> fitted = assets.stream()
                .filter(asset -> !Calibrations.Name.of(asset).isIdle() && seen.add(Calibrations.Name.of(asset)))
                .toList();
        List<Workers.Job<Calibrations.Name>> jobs =
                fitted.stream().map(asset -> job(Calibrations.Name.of(asset))).toList();
        List<Calibrations.Name> completed = jobs.isEmpty() ? List.of() : workers.each(jobs);
        Map<String, List<CalibrationRow>> rows = new TreeMap<>();
        Map<String, VarianceCalibration> variances = new TreeMap<>();
        for (int i = 0; i < completed.size(); i++) {
            Asset asset = fitted.get(i);
            pricer.calibrations().put(asset, completed.get(i));
            rows.putIfAbsent(
                    asset.name(),
                    completed.get(i).fittedQuotes().stream()
                            .map(quote -> row(asset, quote))
                            .toList());
            Optional.ofNullable(completed.get(i).variance())
                    .filter(VarianceCalibration::isFitted)
                    .ifPresent(variance -> variances.putIfAbsent(asset.name(), variance));
        }
        for (Asset asset : assets) {
            rows.computeIfAbsent(asset.name(), name -> asQuoted(pricer.market(), name));
            Optional.ofNullable(asset.quanto())
                    .ifPresent(quanto -> rows.computeIfAbsent(quanto.pair(), name -> asQuoted(pricer.market(), name)));
        }
        return new Fits(
                rows.values().stream().flatMap(List::stream).toList(),
                variances.entrySet().stream()
                        .flatMap(entry -> parameters(entry.getKey(), entry.getValue()))
                        .toList(),
                variances.entrySet().stream()
                        .flatMap(entry -> entry.getValue().remark(entry.getKey()).stream())
                        .toList());
    }

    private static CalibrationRow row(Asset asset, FittedSurface.FittedQuote quote) {
        return new CalibrationRow(
                asset.name(),
                quote.smile().expiry().isEmpty() ? null : quote.smile().time(),
                asset.volatility().isStruck() ? quote.strike() : null,
                quote.quoted(),
                quote.fitted(),
                null);
    }

    private static Stream<ParameterRow> parameters(String name, VarianceCalibration variance) {
        return Stream.of(HestonParameter.values())
                .map(parameter -> new ParameterRow(
                        name,
                        Words.lower(parameter),
                        variance.heston().get(parameter),
                        !variance.isGiven(parameter),
                        null,
                        null));
    }

    /** A name as one trade holds it. An empty currency is the market's only one. */
    record Underlying(String name, String currency) {}

    /** What cannot be had here is left for the trades that need it, which fail with the cause. */
    private static Stream<Asset> asset(Pricer pricer, Underlying underlying) {
        try {
            String currency = pricer.market().currencyFor(underlying.currency());
            Asset asset = new Underlyings(pricer.market(), pricer.calibrations()).one(underlying.name(), currency, 0);
            asset.requireStrikesNearForward();
            return Stream.of(asset);
        } catch (Refusal refusal) {
            return Stream.empty();
        }
    }

    private static Workers.Job<Calibrations.Name> job(Calibrations.Name calibration) {
        return () -> {
            try {
                return calibration.completed();
            } catch (RuntimeException | OutOfMemoryError leftToItsTrades) {
                return calibration;
            }
        };
    }

    /** A volatility without a smile is matched exactly. */
    private static List<CalibrationRow> asQuoted(Market market, String name) {
        return market.quotes().getOrDefault(Market.Key.of(Kind.VOL, name), List.of()).stream()
                .map(quote -> new CalibrationRow(
                        name,
                        quote.time() == null ? null : quote.years(),
                        quote.strike() > 0 ? quote.strike() : null,
                        quote.value(),
                        quote.value(),
                        null))
                .toList();
    }
}
