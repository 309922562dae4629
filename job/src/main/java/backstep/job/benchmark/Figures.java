package backstep.job.benchmark;

import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.job.storage.InputTable;
import backstep.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The prices that the paper printed, by method, and the range that holds each true price. */
final class Figures {
    private static final Schema SCHEMA = new Schema(
            "figures",
            List.of("trade_id", "low", "high"),
            List.of("analytic", "pde", "lsmc", "bdnn", "fdnn", "source"),
            Set.of("trade_id", "source"));

    private final Map<String, Row> rows =
            InputTable.ofResource(
                            "benchmark/figures.csv", SCHEMA, Settings.defaults().input())
                    .rows()
                    .stream()
                    .collect(Collectors.toMap(row -> row.text("trade_id"), row -> row));

    /** Null where there is no such figure. */
    @Nullable
    Double of(String tradeId, String column) {
        Row row = rows.get(tradeId);
        return row == null || row.text(column).isEmpty() ? null : Double.valueOf(row.text(column));
    }
}
