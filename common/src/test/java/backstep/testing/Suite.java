package backstep.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.io.input.LifecycleReader;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Market;
import backstep.math.network.Evaluator;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.process.Calibrations;
import backstep.settings.Settings;
import backstep.support.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A folder of reference cases. Its {@code expected.csv} names the source of each value. */
public record Suite(
        Market market,
        List<Row> trades,
        Map<String, Row> expected,
        Map<Settings.ModelChoices, Calibrations> calibrations,
        Products products) {
    private static final Schema EXPECTED = new Schema(
            "expected",
            List.of("trade_id", "status"),
            List.of("low", "high", "accept_low", "accept_high", "source"),
            Set.of("source"));

    public static Suite named(String name) {
        return on(name, text(name + "/market.csv"));
    }

    /** With normal errors of so many points on the volatilities. */
    public static Suite noisy(String name, double points, long seed) {
        Random random = new Random(seed);
        return on(
                name,
                Pattern.compile("(?m)^(vol,.*,)([0-9.]+)$")
                        .matcher(text(name + "/market.csv"))
                        .replaceAll(row -> row.group(1)
                                + (Double.parseDouble(row.group(2)) + points / 100 * random.nextGaussian())));
    }

    /** On another market. */
    public static Suite on(String name, String market) {
        Products products = Products.LIBRARY.with(scripts(name));
        return new Suite(
                Books.market(market),
                LifecycleReader.attached(
                        Books.rows("trades.csv", text(name + "/trades.csv"), products.schema(), Books.DEFAULTS),
                        events(name)),
                Books.rows("expected.csv", text(name + "/expected.csv"), EXPECTED, Books.DEFAULTS).stream()
                        .collect(Collectors.toMap(row -> row.text("trade_id"), row -> row)),
                new ConcurrentHashMap<>(),
                products);
    }

    private static List<Row> events(String name) {
        return Suite.class.getResource("/cases/" + name + "/lifecycle.csv") == null
                ? List.of()
                : Books.rows("lifecycle.csv", text(name + "/lifecycle.csv"), LifecycleReader.SCHEMA, Books.DEFAULTS);
    }

    /** Those in the suite's own folder that its trades name. */
    private static Map<String, Products.Source> scripts(String name) {
        return text(name + "/trades.csv")
                .lines()
                .map(line -> line.split(",", -1)[1])
                .distinct()
                .filter(product ->
                        Suite.class.getResource("/cases/" + name + "/products/" + product + Products.ENDING) != null)
                .collect(Collectors.toMap(
                        product -> product,
                        product -> Products.Source.of(
                                product + Products.ENDING, text(name + "/products/" + product + Products.ENDING))));
    }

    public static String text(String path) {
        try (InputStream in = Suite.class.getResourceAsStream("/cases/" + path)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public List<String> ids(String pattern) {
        return trades.stream()
                .map(row -> row.text("trade_id"))
                .filter(id -> id.matches(pattern))
                .toList();
    }

    public Row row(String id) {
        return trades.stream()
                .filter(row -> row.text("trade_id").equals(id))
                .findFirst()
                .orElseThrow();
    }

    public TradeReader.Reading read(String id) {
        return TradeReader.read(row(id), market, products);
    }

    public Pricer pricer(Settings settings, ExtraOutputs extras) {
        return new Pricer(
                market,
                settings,
                extras,
                Evaluator::of,
                calibrations.computeIfAbsent(settings.model(), Calibrations::new));
    }

    public PricingResult price(String id, Method method, Settings settings, ExtraOutputs extras) {
        TradeReader.Reading reading = read(id);
        return reading.trade() == null
                ? PricingResult.failed(Fault.join(reading.faults()), null, 0)
                : pricer(settings, extras).price(reading.trade(), id, method, Workers.local());
    }

    public double value(String id, String column) {
        return Double.parseDouble(expected.get(id).text(column));
    }

    /** The status matches, and the price is within four of its standard errors of the accepted range. */
    public void assertPasses(String id, PricingResult priced) {
        assertThat(Words.lower(priced.status()))
                .as(priced.message())
                .isEqualTo(expected.get(id).text("status"));
        if (priced.status() == Status.OK) {
            double slack = 4 * priced.price().error();
            assertThat(priced.price().value())
                    .as(id)
                    .isBetween(value(id, "accept_low") - slack, value(id, "accept_high") + slack);
        }
    }
}
