package backstep.job.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import backstep.job.output.Result;
import backstep.job.storage.Json;
import backstep.support.Words;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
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
    private static final int MOST_FLOWS = 2000;
    private static final int MONEY_DIGITS = 8;

    /** Gathers one group at a time. */
    static final class Packer {
        private final NavigableMap<Integer, Map<String, Object>> byItem = new TreeMap<>();
        private final int changes;

        /** Each trade keeps so many of its scenarios, the worst first. */
        Packer(int changes) {
            this.changes = changes;
        }

        int size() {
            return byItem.size();
        }

        void add(Result result, List<Figure> figures) {
            Map<Boolean, List<Figure>> byKind = figures.stream()
                    .filter(figure -> !figure.table().equals(Figure.CALLS))
                    .collect(Collectors.partitioningBy(figure -> figure.table().equals(Figure.SCENARIO)));
            Stream<Figure> worst = byKind.getOrDefault(true, List.of()).stream()
                    .sorted(Comparator.comparingDouble(figure -> requireNonNull(figure.own())))
                    .limit(changes);
            Map<String, Object> tables = tables(result);
            tables.put(
                    "figures",
                    Stream.concat(byKind.getOrDefault(false, List.of()).stream(), worst)
                            .map(figure -> cells(figure, result.facts().rate()))
                            .toList());
            byItem.put(result.item(), tables);
        }

        TradeDetails pack() {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (OutputStream out = new GZIPOutputStream(bytes)) {
                out.write(Json.line(byItem).getBytes(UTF_8));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            TradeDetails packed =
                    new TradeDetails(byItem.lastKey(), Base64.getEncoder().encodeToString(bytes.toByteArray()));
            byItem.clear();
            return packed;
        }
    }

    /** The reported amount comes last, and only where it is not the trade's own times its rate. */
    private static @Nullable Object[] cells(Figure figure, @Nullable Double rate) {
        Double own = figure.own();
        Double reported = figure.reported();
        @Nullable
        Object[] cells = {
            figure.table(),
            figure.name(),
            figure.detail(),
            own == null ? null : rounded(own, MONEY_DIGITS),
            rounded(Math.abs(figure.error()), 2),
            reported == null ? null : rounded(reported, MONEY_DIGITS)
        };
        boolean follows = rate == null
                || (own != null && reported != null && Math.abs(reported - own * rate) <= 1e-12 * Math.abs(reported));
        return follows ? Arrays.copyOf(cells, cells.length - 1) : cells;
    }

    private static Map<String, Object> tables(Result result) {
        List<Result.TrainingRow> curve = result.training();
        int stride = 1 + curve.size() / CURVE_POINTS;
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
                "cashflows",
                        result.cashflows().stream()
                                .limit(MOST_FLOWS)
                                .map(c -> List.<Object>of(
                                        c.date(), rounded(c.expected(), 6), rounded(c.presentValue(), 6)))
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
