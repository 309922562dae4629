package backstep.job.output;

import backstep.io.table.Sheet;
import backstep.job.storage.Json;
import backstep.job.storage.Location;
import backstep.job.storage.ParquetSheet;
import backstep.support.Unusable;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads a finished run's table back as text, with no Spark. */
public final class StoredTable {
    private static final Pattern FORMULA =
            Pattern.compile("[\\t\\r\\n]|[\\s\\p{Z}\\p{C}]*[-=+@\\uFF1D\\uFF0B\\uFF0D\\uFF20]");

    private StoredTable() {}

    /** Writes a table for a spreadsheet. Text that it would take for a formula gets an apostrophe before it. */
    public static void printCsv(Location table, PrintWriter out) {
        Consumer<List<?>> line =
                cells -> out.print(cells.stream().map(StoredTable::cell).collect(Collectors.joining(",")) + "\r\n");
        List<Location> parts = parts(table);
        for (int i = 0; i < parts.size(); i++) {
            ParquetSheet.forEachRow(parts.get(i).toString(), parts.get(i).read(), i == 0 ? line : header -> {}, line);
        }
        out.flush();
    }

    private static String cell(Object value) {
        if (!(value instanceof String text)) {
            return value.toString();
        }
        String safe = FORMULA.matcher(text).lookingAt() ? "'" + text : text;
        return safe.isEmpty() ? "" : '"' + safe.replace("\"", "\"\"") + '"';
    }

    private static List<Location> parts(Location table) {
        List<Location> parts = table.list().stream()
                .filter(part -> !part.isHidden())
                .sorted(Comparator.comparing(Location::name))
                .toList();
        if (parts.isEmpty()) {
            throw new Unusable(table + " is missing from the run");
        }
        return parts;
    }

    /** Each row as a record whose components are named after the columns. Tags are left out. */
    public static <T> List<T> read(Location table, Class<T> type) {
        List<T> rows = new ArrayList<>();
        for (Location part : parts(table)) {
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
