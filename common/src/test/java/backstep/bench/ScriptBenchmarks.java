package backstep.bench;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.process.Calibrations;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.support.Words;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Suite;
import backstep.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Prints JSON for {@code twin SUITE ID METHOD}, {@code learning ID} or {@code book FOLDER}. */
public final class ScriptBenchmarks {
    private static final int ROUNDS = 3;

    private ScriptBenchmarks() {}

    public static void main(String[] args) throws IOException {
        Engine.VECTOR.warmUp();
        Map<String, Double> figures = switch (args[0]) {
            case "twin" -> twin(Suite.named(args[1]), args[2], Words.choice(Method.class, args[3]));
            case "learning" -> learning(Suite.named("scripts"), args[1]);
            default -> book(Path.of(args[1]));
        };
        System.out.println(new TreeMap<>(figures)
                .entrySet().stream()
                        .map(entry -> "\"" + entry.getKey() + "\": " + entry.getValue())
                        .collect(Collectors.joining(", ", "{", "}")));
    }

    /** A built-in trade and its script take turns, warm. Each figure is a median over the rounds. */
    private static Map<String, Double> twin(Suite suite, String id, Method method) {
        Pricer pricer = suite.pricer(Books.DEFAULTS, ExtraOutputs.NONE);
        List<Trade> trades = List.of(suite.read(id).trade(), Twins.of(suite.row(id), suite.market()));
        List<double[]> rounds = new ArrayList<>();
        long start = System.nanoTime();
        while (rounds.size() <= ROUNDS || System.nanoTime() - start < 15e9) {
            rounds.add(trades.stream()
                    .mapToDouble(trade -> {
                        PricingResult result = pricer.price(trade, id, method, Workers.local());
                        suite.assertPasses(id, result);
                        return result.seconds();
                    })
                    .toArray());
        }
        List<double[]> warm = rounds.subList(1, rounds.size());
        return Map.of(
                "built in",
                median(warm, round -> round[0]),
                "script",
                median(warm, round -> round[1]),
                "ratio",
                median(warm, round -> round[1] / round[0]));
    }

    private static double median(List<double[]> rounds, ToDoubleFunction<double[]> figure) {
        return rounds.stream().mapToDouble(figure).sorted().toArray()[rounds.size() / 2];
    }

    /** How many times the trained network's variance each other hedge leaves. */
    private static Map<String, Double> learning(Suite suite, String id) {
        ToDoubleBiFunction<Method, Settings> variance = (method, settings) -> method.solve(
                        suite.pricer(settings, ExtraOutputs.NONE)
                                .problem(suite.read(id).trade()),
                        Workers.local())
                .variance();
        double trained = variance.applyAsDouble(Method.BDNN, Books.DEFAULTS.with("network.iterations", 200));
        Settings rough = Books.DEFAULTS.with("tolerance", 10).with("paths.min", 65_536);
        return Map.of(
                "the untrained network",
                        variance.applyAsDouble(
                                        Method.BDNN,
                                        rough.with("network.learning-rate", 1e-12)
                                                .with("network.iterations", 1))
                                / trained,
                "lsmc's control variates", variance.applyAsDouble(Method.LSMC, rough) / trained,
                "no hedge", variance.applyAsDouble(Method.LSMC, rough.with("lsmc.control-variates", false)) / trained);
    }

    /** A book's notes, built in and as scripts, by bdnn. */
    private static Map<String, Double> book(Path folder) throws IOException {
        Market market = Books.market(Files.readString(folder.resolve("market.csv")));
        Pricer pricer = new Pricer(market, Books.DEFAULTS, ExtraOutputs.NONE);
        Map<String, Double> figures = new HashMap<>();
        for (Row row : Books.rows(
                "trades.csv",
                Files.readString(folder.resolve("trades.csv")),
                Products.LIBRARY.schema(),
                Books.DEFAULTS)) {
            if (row.text("product").equals("note")) {
                Trade note = TradeReader.read(row, market, Products.LIBRARY).trade();
                pricer.problem(note)
                        .model()
                        .assets()
                        .forEach(asset -> Calibrations.Name.of(asset).completed());
                PricingResult made = pricer.price(note, "", Method.BDNN, Workers.local());
                PricingResult scripted = pricer.price(Twins.of(row, market), "", Method.BDNN, Workers.local());
                double apart = Math.abs(
                                Scripts.ok(scripted).value() - made.price().value())
                        / Math.hypot(scripted.price().error(), made.price().error());
                figures.merge("notes", 1.0, Double::sum);
                figures.merge("seconds built in", made.seconds(), Double::sum);
                figures.merge("seconds as scripts", scripted.seconds(), Double::sum);
                figures.merge("most standard errors apart", apart, Math::max);
            }
        }
        return figures;
    }
}
