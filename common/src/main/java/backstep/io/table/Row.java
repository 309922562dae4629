package backstep.io.table;

import static java.util.Objects.requireNonNull;

import backstep.support.Spelling;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A row of trimmed text.
 *
 * @param damage why the row cannot be used whatever its cells hold, or null
 * @param events the rows of another table that say what has happened to it
 */
public record Row(
        Layout layout, long line, String[] cells, @Nullable Fault damage, List<Row> events) implements Serializable {
    public Row(Layout layout, long line, String[] cells, @Nullable Fault damage) {
        this(layout, line, cells, damage, List.of());
    }

    public Row after(List<Row> happened) {
        return new Row(layout, line, cells, damage, List.copyOf(happened));
    }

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

    boolean hasTag(String tag) {
        return !cell(layout.tags().get(tag)).isEmpty();
    }

    /** The cell under a header that is matched in any case and with any spacing, whether or not it is a tag. */
    public String under(String name) {
        String bare = Spelling.bare(name);
        return Stream.of(layout.columns(), layout.tags())
                .flatMap(positions -> positions.entrySet().stream())
                .filter(entry -> Spelling.bare(entry.getKey()).equals(bare))
                .sorted(Map.Entry.comparingByValue())
                .map(entry -> cell(entry.getValue()))
                .findFirst()
                .orElse("");
    }

    /** The same cells, with those under these headers as known columns of exactly these names. */
    public Row reading(List<String> names) {
        Map<String, String> byBare =
                names.stream().collect(Collectors.toMap(Spelling::bare, name -> name, (first, second) -> first));
        Map<String, Integer> columns = new HashMap<>();
        layout.columns()
                .forEach((name, position) -> columns.put(byBare.getOrDefault(Spelling.bare(name), name), position));
        Map<String, Integer> tags = new HashMap<>();
        Fault twice = null;
        for (Map.Entry<String, Integer> tag : layout.tags().entrySet()) {
            String name = byBare.get(Spelling.bare(tag.getKey()));
            if (name == null) {
                tags.put(tag.getKey(), tag.getValue());
            } else if (columns.put(name, tag.getValue()) != null || isRepeated(tag.getKey())) {
                twice = new Fault(place(), name, "the header appears twice");
            }
        }
        return new Row(layout.with(columns, tags), line, cells, damage == null ? twice : damage, events);
    }

    /** A sheet names a repeated header after its position. */
    private boolean isRepeated(String header) {
        return layout.tags().entrySet().stream()
                .anyMatch(tag -> tag.getKey().equals(header + " " + (tag.getValue() + 1)));
    }

    /** With another text in a column, which becomes a known one. */
    public Row with(String column, String text) {
        Row known = layout.columns().containsKey(column) ? this : reading(List.of(column));
        Map<String, Integer> columns = new HashMap<>(known.layout.columns());
        columns.putIfAbsent(
                column, Math.max(cells.length, columns.size() + layout.tags().size()));
        int position = requireNonNull(columns.get(column));
        String[] changed = Arrays.copyOf(cells, Math.max(cells.length, position + 1));
        Arrays.fill(changed, cells.length, changed.length, "");
        changed[position] = text;
        return new Row(
                columns.equals(layout.columns()) ? layout : known.layout.with(columns, known.layout.tags()),
                line,
                changed,
                known.damage,
                events);
    }

    /** With a number, written with no decimal mark so that it reads the same in any file. */
    public Row with(String column, double value) {
        BigDecimal decimal = BigDecimal.valueOf(value);
        return with(column, decimal.unscaledValue() + "e" + -decimal.scale());
    }

    public Row damaged(String column, String why) {
        return new Row(layout, line, cells, new Fault(place(), column, why), events);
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
                new Layout(source, "row", columns, Map.of(), Set.of(), Set.of(), numbers, dates),
                0,
                cells.values().toArray(String[]::new),
                null);
    }
}
