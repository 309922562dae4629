package backstep.io.table;

import static backstep.support.Spelling.bare;

import backstep.support.Spelling;
import backstep.support.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The columns of one kind of table.
 *
 * @param text the columns that hold no number or date, and so say nothing of how the file writes them
 * @param synonyms other systems' names for a column, in lower case and without spacing
 */
public record Schema(
        String name,
        List<String> required,
        List<String> optional,
        Set<String> text,
        Map<String, String> synonyms,
        Extension extension) {
    /**
     * Further columns, which belong to the rows that have a certain value in the column {@code key}. In other rows they are tags.
     *
     * @param columns by that value, which is matched in any case
     * @param looksLikeOne whether a header seems meant to be read
     */
    public record Extension(String key, Map<String, List<String>> columns, Predicate<String> looksLikeOne) {
        static final Extension NONE = new Extension("", Map.of(), header -> false);

        /** In the form in which headers are compared. */
        Set<String> of(Predicate<String> used) {
            return columns.entrySet().stream()
                    .filter(entry -> used.test(entry.getKey().toLowerCase(Locale.ROOT)))
                    .flatMap(entry -> entry.getValue().stream())
                    .map(Spelling::bare)
                    .collect(Collectors.toSet());
        }
    }

    public Schema(
            String name, List<String> required, List<String> optional, Set<String> text, Map<String, String> synonyms) {
        this(name, required, optional, text, synonyms, Extension.NONE);
    }

    public Schema with(Extension other) {
        return new Schema(name, required, optional, text, synonyms, other);
    }

    public Schema(String name, List<String> required, List<String> optional, Set<String> text) {
        this(name, required, optional, text, Map.of());
    }

    /** A warning for each header of one file that is passed over, although it seems to stand for an absent column or to hold a term. */
    public List<Fault> doubts(List<Row> rows) {
        return rows.stream()
                .limit(1)
                .map(Row::layout)
                .flatMap(layout ->
                        layout.tags().keySet().stream().sorted().flatMap(tag -> doubt(tag, layout, rows).stream()))
                .toList();
    }

    private Optional<Fault> doubt(String tag, Layout layout, List<Row> rows) {
        String meant = synonyms.get(bare(tag));
        if (meant != null
                && !layout.extended().contains(bare(tag))
                && !layout.columns().containsKey(meant)) {
            return Optional.of(
                    new Fault(layout.source(), tag, "has no effect on any price: to use it, name it " + meant));
        }
        if (layout.meant().contains(tag) || !extension.looksLikeOne().test(tag)) {
            return Optional.empty();
        }
        Map<String, Boolean> read = new HashMap<>();
        return rows.stream()
                .filter(row -> row.hasTag(tag)
                        && !read.computeIfAbsent(
                                row.text(extension.key()),
                                value -> extension.of(value::equalsIgnoreCase).contains(bare(tag))))
                .findFirst()
                .map(
                        row -> new Fault(
                                row.place(),
                                Words.printable(tag),
                                "looks like a term, but is not read for the " + extension.key() + " "
                                        + Words.quote(row.text(extension.key()))
                                        + ": it stays a tag, and has no effect on the price. If that is meant, list it in the setting input.tags"));
    }

    public List<String> columns() {
        return Stream.concat(required.stream(), optional.stream()).toList();
    }

    /** The column that a header names, in any case and with any spacing. */
    public Optional<String> column(String header) {
        String bare = bare(header);
        return Stream.concat(required.stream(), optional.stream())
                .filter(column -> bare(column).equals(bare))
                .findFirst();
    }

    /**
     * One edit from any column is a misspelling. Two edits are if the column is absent and starts alike: neither "trader" nor
     * "clearing" is one.
     */
    Optional<String> misspelt(String header, Set<String> present) {
        String bare = bare(header);
        List<String> absent = columns().stream()
                .filter(column -> bare.length() >= 6 && !present.contains(column) && column.charAt(0) == bare.charAt(0))
                .map(Spelling::bare)
                .toList();
        return Spelling.nearest(bare, columns().stream().map(Spelling::bare).toList(), 1)
                .or(() -> Spelling.nearest(bare, absent, 2))
                .flatMap(this::column);
    }
}
