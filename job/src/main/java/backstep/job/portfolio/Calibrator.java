package backstep.job.portfolio;

import static java.util.Objects.requireNonNull;

import backstep.job.output.CalibrationRow;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.process.Asset;
import backstep.process.Calibration;
import backstep.process.Model;
import backstep.support.Refusal;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The job's first stage: each name that the book needs has its surface fitted once, on an executor. */
final class Calibrator {
    private Calibrator() {}

    /** Gives the pricer every calibration, and returns each quote that the book uses beside the model's value of it. */
    static List<CalibrationRow> run(Pricer pricer, Collection<Underlying> needed, Workers workers) {
        List<Asset> assets =
                needed.stream().flatMap(underlying -> asset(pricer, underlying)).toList();
        // Trades in several currencies may share one calibration.
        Set<Calibration> seen = new HashSet<>();
        List<Asset> withSurface = assets.stream()
                .filter(asset -> asset.hasSurface() && seen.add(requireNonNull(asset.calibration())))
                .toList();
        List<Workers.Job<Calibration>> jobs = withSurface.stream()
                .map(asset -> job(requireNonNull(asset.calibration())))
                .toList();
        List<Calibration> completed = jobs.isEmpty() ? List.of() : workers.each(jobs);
        Map<String, List<CalibrationRow>> rows = new TreeMap<>();
        for (int i = 0; i < completed.size(); i++) {
            Asset asset = withSurface.get(i);
            pricer.calibrations().put(asset, completed.get(i));
            rows.putIfAbsent(
                    asset.name(),
                    completed.get(i).fittedQuotes().stream()
                            .map(quote -> new CalibrationRow(
                                    asset.name(), quote.smile().time(), quote.strike(), quote.quoted(), quote.fitted()))
                            .toList());
        }
        for (Asset asset : assets) {
            rows.computeIfAbsent(asset.name(), name -> asQuoted(pricer.market(), name));
            Optional.ofNullable(asset.quanto())
                    .ifPresent(quanto -> rows.computeIfAbsent(quanto.pair(), name -> asQuoted(pricer.market(), name)));
        }
        return rows.values().stream().flatMap(List::stream).toList();
    }

    /** A name as one trade holds it. An empty currency is the market's only one. */
    record Underlying(String name, String currency) {}

    /** What cannot be had here is left for the trades that need it, which fail with the cause. */
    private static Stream<Asset> asset(Pricer pricer, Underlying underlying) {
        try {
            String currency = pricer.market().currencyFor(underlying.currency());
            Asset asset = Model.asset(pricer.market(), underlying.name(), currency, 0, pricer.calibrations());
            asset.requireStrikesNearForward();
            return Stream.of(asset);
        } catch (Refusal refusal) {
            return Stream.empty();
        }
    }

    private static Workers.Job<Calibration> job(Calibration calibration) {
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
                        quote.value()))
                .toList();
    }
}
