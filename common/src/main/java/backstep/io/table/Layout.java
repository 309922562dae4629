package backstep.io.table;

import java.io.Serializable;
import java.util.Map;
import java.util.Set;

/**
 * What the rows of one file share.
 *
 * @param counter what its rows are counted in: "line" or "row"
 * @param columns the position of each known column
 * @param tags the position of each other column, by its header
 * @param extended the other columns that some of the rows read, in the form in which headers are compared
 * @param meant the headers that the user has said are tags
 */
public record Layout(
        String source,
        String counter,
        Map<String, Integer> columns,
        Map<String, Integer> tags,
        Set<String> extended,
        Set<String> meant,
        Numbers numbers,
        Dates dates)
        implements Serializable {
    Layout with(Map<String, Integer> known, Map<String, Integer> others) {
        return new Layout(source, counter, known, others, extended, meant, numbers, dates);
    }
}
