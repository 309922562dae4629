package backstep.io.table;

import static backstep.support.Spelling.bare;

import backstep.support.Spelling;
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
     */
    public record Extension(String key, Map<String, List<String>> columns) {
        static final Extension NONE = new Extension("", Map.of());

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

    /** A warning for each header that is passed over although it seems to stand for an absent column. */
    public List<Fault> doubts(Layout layout) {
        return layout.tags().keySet().stream()
                .sorted()
                .filter(tag -> !layout.extended().contains(bare(tag)))
                .filter(tag ->
                        synonyms.containsKey(bare(tag)) && !layout.columns().containsKey(synonyms.get(bare(tag))))
                .map(tag -> new Fault(
                        layout.source(),
                        tag,
                        "has no effect on any price: to use it, name it " + synonyms.get(bare(tag))))
                .toList();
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
