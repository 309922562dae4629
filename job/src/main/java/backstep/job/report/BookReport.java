package backstep.job.report;

import backstep.job.output.CalibrationRow;
import backstep.job.output.ParameterRow;
import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import backstep.job.storage.Json;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;

/**
 * The data of a price run's page. Every row has its line. Only the largest trades have charts, so that neither the
 * driver nor the page holds every curve.
 */
public record BookReport(
        RunRecord run,
        List<Totals> totals,
        List<Result.Price> prices,
        List<Agreement> agreement,
        List<ScenarioTotal> scenarios,
        List<Result> details,
        List<SmileReport> smiles,
        List<ParameterRow> parameters) {

    private static final int CHARTED_ROWS = 300;
    private static final int POINTS = 120;
    private static final int DETAIL_ROWS = 400;

    /** The change in the book's value, over the rows that have this scenario. */
    public record ScenarioTotal(
            String scenario, String currency, String method, double change, double stdError, int rows)
            implements Serializable {
        ScenarioTotal plus(ScenarioTotal other) {
            return new ScenarioTotal(
                    scenario,
                    currency,
                    method,
                    change + other.change,
                    Math.hypot(stdError, other.stdError),
                    rows + other.rows);
        }

        String key() {
            return Json.line(List.of(currency, scenario, method));
        }
    }

    public static BookReport of(
            RunRecord run,
            List<Result.Price> prices,
            JavaRDD<Result> results,
            List<CalibrationRow> calibration,
            List<ParameterRow> parameters) {
        Set<Integer> charted = IntStream.range(0, prices.size())
                .boxed()
                .sorted(Comparator.comparingDouble(item ->
                        -Math.abs(Objects.requireNonNullElse(prices.get(item).value(), 0.0))))
                .limit(CHARTED_ROWS)
                .collect(Collectors.toSet());
        List<Result> details = results.filter(result -> charted.contains(result.item()))
                .map(BookReport::thinned)
                .collect();
        List<ScenarioTotal> scenarios = !run.inputs().containsKey("scenarios")
                ? List.of()
                : results.flatMap(BookReport::changes)
                        .keyBy(ScenarioTotal::key)
                        .reduceByKey(ScenarioTotal::plus, 1)
                        .sortByKey()
                        .values()
                        .collect();
        return new BookReport(
                run,
                Totals.of(prices),
                prices,
                Agreement.of(prices),
                scenarios,
                details,
                SmileReport.of(calibration),
                parameters);
    }

    private static Iterator<ScenarioTotal> changes(Result result) {
        Result.Price row = result.price();
        double quantity = Objects.requireNonNullElse(row.quantity(), 0.0);
        return result.scenarios().stream()
                .map(s -> new ScenarioTotal(
                        s.scenario(),
                        String.valueOf(row.currency()),
                        row.method(),
                        quantity * s.change(),
                        Math.abs(quantity) * s.stdError(),
                        1))
                .iterator();
    }

    private static Result thinned(Result result) {
        List<Result.TrainingRow> curve = result.training();
        int stride = 1 + curve.size() / POINTS;
        return new Result(
                result.item(),
                result.price(),
                result.greeks().stream().limit(DETAIL_ROWS).toList(),
                result.scenarios().stream().limit(DETAIL_ROWS).toList(),
                result.events().stream()
                        .collect(Collectors.groupingBy(Result.EventRow::event, TreeMap::new, Collectors.toList()))
                        .values()
                        .stream()
                        .flatMap(BookReport::pooled)
                        .toList(),
                IntStream.range(0, curve.size())
                        .filter(i -> i % stride == 0)
                        .mapToObj(curve::get)
                        .toList());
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
