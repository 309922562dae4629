package backstep.io.table;

import java.io.Serializable;
import java.util.Map;

/**
 * What the rows of one file share.
 *
 * @param counter what its rows are counted in: "line" or "row"
 * @param columns the position of each known column
 * @param tags the position of each other column, by its header
 */
public record Layout(
        String source,
        String counter,
        Map<String, Integer> columns,
        Map<String, Integer> tags,
        Numbers numbers,
        Dates dates)
        implements Serializable {}
