package backstep.io.table;

import backstep.support.Spelling;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The columns of one kind of table.
 *
 * @param text the columns that hold no number or date, and so say nothing of how the file writes them
 * @param synonyms other systems' names for a column, in lower case and without spacing
 */
public record Schema(
        String name, List<String> required, List<String> optional, Set<String> text, Map<String, String> synonyms) {
    public Schema(String name, List<String> required, List<String> optional, Set<String> text) {
        this(name, required, optional, text, Map.of());
    }

    /** A warning for each header that is passed over although it seems to stand for an absent column. */
    public List<Fault> doubts(Layout layout) {
        return layout.tags().keySet().stream()
                .sorted()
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
                .map(Schema::bare)
                .toList();
        return Spelling.nearest(bare, columns().stream().map(Schema::bare).toList(), 1)
                .or(() -> Spelling.nearest(bare, absent, 2))
                .flatMap(this::column);
    }

    private static String bare(String header) {
        StringBuilder bare = new StringBuilder();
        for (int i = 0; i < header.length(); i++) {
            if (Character.isLetterOrDigit(header.charAt(i))) {
                bare.append(Character.toLowerCase(header.charAt(i)));
            }
        }
        return bare.toString();
    }
}
