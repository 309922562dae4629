package backstep.io.table;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A row of trimmed text.
 *
 * @param damage why the row cannot be used whatever its cells hold, or null
 */
public record Row(
        Layout layout, long line, String[] cells, @Nullable Fault damage) implements Serializable {
    public String place() {
        return layout.source() + (line > 0 ? ", " + layout.counter() + " " + line : "");
    }

    /** Empty where the file has no such column. */
    public String text(String column) {
        return cell(layout.columns().get(column));
    }

    /** The known columns that are filled in. */
    public SortedMap<String, String> filled() {
        return filled(layout.columns());
    }

    /** The other columns that are filled in. */
    public SortedMap<String, String> tags() {
        return filled(layout.tags());
    }

    public Row damaged(String column, String why) {
        return new Row(layout, line, cells, new Fault(place(), column, why));
    }

    private SortedMap<String, String> filled(Map<String, Integer> positions) {
        SortedMap<String, String> filled = new TreeMap<>();
        positions.forEach((name, position) -> filled.put(name, cell(position)));
        filled.values().removeIf(String::isEmpty);
        return filled;
    }

    private String cell(@Nullable Integer position) {
        return position == null || position >= cells.length ? "" : cells[position];
    }

    /** A row that a program made: its numbers and dates are written in the given ways. */
    public static Row of(String source, Map<String, String> cells, Numbers numbers, Dates dates) {
        Map<String, Integer> columns = new HashMap<>();
        cells.keySet().forEach(column -> columns.put(column, columns.size()));
        return new Row(
                new Layout(source, "row", columns, Map.of(), numbers, dates),
                0,
                cells.values().toArray(String[]::new),
                null);
    }
}
