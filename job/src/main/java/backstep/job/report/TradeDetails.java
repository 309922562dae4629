package backstep.job.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.job.output.Result;
import backstep.job.storage.Json;
import backstep.support.Words;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * What some neighbouring rows open to, as JSON by item, gzipped and in base 64. Figures are rounded, and long curves thinned.
 *
 * @param last the greatest item among them
 */
public record TradeDetails(int last, String packed) implements Serializable {
    static final int TOGETHER = 100;
    private static final int POINTS = 120;
    private static final int CURVE_POINTS = 40;
    private static final int MOST_GREEKS = 2000;
    private static final int WORST_SCENARIOS = 10;

    static TradeDetails of(List<Result> results) {
        Map<Integer, Map<String, Object>> byItem = new TreeMap<>();
        results.forEach(result -> byItem.put(result.item(), tables(result)));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(Json.line(byItem).getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new TradeDetails(
                results.get(results.size() - 1).item(), Base64.getEncoder().encodeToString(bytes.toByteArray()));
    }

    private static Map<String, Object> tables(Result result) {
        List<Result.TrainingRow> curve = result.training();
        int stride = 1 + curve.size() / CURVE_POINTS;
        double quantity = Objects.requireNonNullElse(result.price().quantity(), 0.0);
        return new TreeMap<>(Map.of(
                "terms", result.facts().terms(),
                "greeks",
                        result.greeks().stream()
                                .limit(MOST_GREEKS)
                                .map(g -> new @Nullable Object[] {
                                    g.greek(),
                                    g.factor(),
                                    g.factor2(),
                                    g.date(),
                                    rounded(g.value(), 4),
                                    rounded(g.stdError(), 2)
                                })
                                .toList(),
                "scenarios",
                        result.scenarios().stream()
                                .sorted(Comparator.comparingDouble(s -> quantity * s.change()))
                                .limit(WORST_SCENARIOS)
                                .map(s -> List.<Object>of(
                                        s.scenario(),
                                        rounded(s.price(), 7),
                                        rounded(s.change(), 4),
                                        rounded(s.stdError(), 2)))
                                .toList(),
                "explain",
                        result.explain().stream()
                                .filter(e -> e.change() != 0)
                                .map(e -> List.<Object>of(e.cause(), rounded(e.change(), 9), rounded(e.stdError(), 2)))
                                .toList(),
                "events",
                        result.events().stream()
                                .collect(Collectors.groupingBy(
                                        Result.EventRow::event, TreeMap::new, Collectors.toList()))
                                .values()
                                .stream()
                                .flatMap(TradeDetails::pooled)
                                .map(e -> List.<Object>of(
                                        e.event(), e.date(), rounded(e.time(), 4), rounded(e.probability(), 3)))
                                .toList(),
                "training",
                        IntStream.range(0, curve.size())
                                .filter(i -> i % stride == 0)
                                .mapToObj(curve::get)
                                .map(t -> List.<Object>of(t.iteration(), rounded(t.loss(), 3), rounded(t.price(), 5)))
                                .toList()));
    }

    private static double rounded(double value, int digits) {
        return Double.parseDouble(Words.number(value, digits));
    }

    /** Neighbouring dates of a daily or American schedule are added together, under the last of them. */
    private static Stream<Result.EventRow> pooled(List<Result.EventRow> rows) {
        int pool = 1 + rows.size() / (POINTS / 2);
        return IntStream.iterate(0, from -> from < rows.size(), from -> from + pool)
                .mapToObj(from -> {
                    List<Result.EventRow> part = rows.subList(from, Math.min(from + pool, rows.size()));
                    Result.EventRow last = part.get(part.size() - 1);
                    return new Result.EventRow(
                            last.time(),
                            last.date(),
                            last.event(),
                            part.stream()
                                    .mapToDouble(Result.EventRow::probability)
                                    .sum());
                });
    }
}
