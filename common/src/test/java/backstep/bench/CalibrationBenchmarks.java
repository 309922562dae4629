package backstep.bench;

import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.surface.Expiry;
import backstep.process.Asset;
import backstep.process.Calibrations;
import backstep.process.Underlyings;
import backstep.testing.Books;
import backstep.testing.Stochastics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** Times each part of the calibration under lsv, for every name in a folder's market, and prints JSON. The first name is cold. */
public final class CalibrationBenchmarks {
    private CalibrationBenchmarks() {}

    public static void main(String[] args) throws IOException {
        Market market = Books.market(Files.readString(Path.of(args[0], "market.csv")));
        Map<String, List<Double>> figures = new LinkedHashMap<>();
        BiConsumer<String, Double> note = (figure, value) ->
                figures.computeIfAbsent(figure, absent -> new ArrayList<>()).add(value);
        for (String name : market.names(Kind.SPOT)) {
            Asset asset = new Underlyings(market, new Calibrations(Stochastics.LSV.model())).one(name, "USD", 0);
            note.accept("surface s", seconds(asset::localVolatility));
            note.accept("parameters s", seconds(asset.stochastic().calibration()::heston));
            note.accept("leverage s", seconds(asset::varianceLaw));
            note.accept("step bias s", seconds(asset.stochastic().calibration()::stepBias));
            note.accept(
                    "points missed within two deviations",
                    asset.varianceLaw().quotes().stream()
                            .filter(quote -> new Expiry(
                                            quote.smile(),
                                            asset.forward(quote.smile().time()),
                                            0)
                                    .isWithin(2, quote.strike()))
                            .mapToDouble(quote -> 100 * quote.move())
                            .max()
                            .orElseThrow());
        }
        System.out.println(figures.entrySet().stream()
                .map(entry -> {
                    List<Double> sorted = entry.getValue().stream().sorted().toList();
                    return "\"median " + entry.getKey() + "\": " + sorted.get(sorted.size() / 2) + ", \"most "
                            + entry.getKey() + "\": " + sorted.get(sorted.size() - 1);
                })
                .collect(Collectors.joining(", ", "{", "}")));
    }

    private static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }
}
