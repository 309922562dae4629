package backstep.table;

import backstep.support.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The columns of one kind of table.
 *
 * @param text the columns that hold no number or date, and so say nothing of how the file writes them
 */
public record Schema(String name, List<String> required, List<String> optional, Set<String> text) {
    public List<String> columns() {
        return Stream.concat(required.stream(), optional.stream()).toList();
    }

    /** The column that a header names, in any case and with any spacing. */
    public Optional<String> column(String header) {
        String bare = bare(header);
        return columns().stream().filter(column -> bare(column).equals(bare)).findFirst();
    }

    /** One edit from any column is a misspelling. Two edits are, if that column is absent: "trader" is not one. */
    Optional<String> misspelt(String header, Set<String> present) {
        String bare = bare(header);
        return columns().stream()
                .filter(column -> {
                    int edits = bare.length() >= 6 && !present.contains(column) ? 2 : 1;
                    return Spelling.nearest(bare, List.of(bare(column)), edits).isPresent();
                })
                .findFirst();
    }

    private static String bare(String header) {
        return header.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }
}
