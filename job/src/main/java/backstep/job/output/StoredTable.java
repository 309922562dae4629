package backstep.job.output;

import backstep.io.table.Sheet;
import backstep.job.storage.Json;
import backstep.job.storage.Location;
import backstep.job.storage.ParquetSheet;
import backstep.support.Unusable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads a finished run's table back as text, with no Spark. */
public final class StoredTable {
    private StoredTable() {}

    /** Each row as a record whose components are named after the columns. Tags are left out. */
    public static <T> List<T> read(Location table, Class<T> type) {
        List<Location> parts =
                table.list().stream().filter(part -> !part.isHidden()).toList();
        if (parts.isEmpty()) {
            throw new Unusable(table + " is missing from the run");
        }
        List<T> rows = new ArrayList<>();
        for (Location part : parts) {
            Sheet sheet = ParquetSheet.read(part.toString(), part.read());
            for (Sheet.Line line : sheet.lines()) {
                Map<String, Object> cells = new HashMap<>(Map.of("trade_id", ""));
                IntStream.range(0, line.cells().length)
                        .filter(i -> !line.cells()[i].isEmpty())
                        .forEach(i -> cells.put(sheet.header().get(i), line.cells()[i]));
                cells.put("tags", Map.of());
                rows.add(Json.parse(Json.line(cells), type));
            }
        }
        return rows;
    }
}
