package backstep.job.report;

import backstep.support.Words;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Columns of text, aligned for a terminal. */
public final class TextTable {
    private final String alignment;
    private final List<List<String>> rows = new ArrayList<>();

    /** {@code alignment} has an l or an r for each column. */
    public TextTable(String alignment, String... header) {
        this.alignment = alignment;
        add(header);
    }

    public void add(String... cells) {
        rows.add(Stream.of(cells).map(Words::printable).toList());
    }

    boolean hasRows() {
        return rows.size() > 1;
    }

    public void print(PrintWriter out) {
        int[] widths = IntStream.range(0, alignment.length())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < widths.length; column++) {
                String cell = row.get(column);
                String padding = " ".repeat(widths[column] - cell.length());
                line.append(alignment.charAt(column) == 'r' ? padding + cell : cell + padding)
                        .append(widths[column] == 0 ? "" : "  ");
            }
            out.println(line.toString().stripTrailing());
        }
    }

    /** So many significant digits, or nothing for a null. */
    public static String number(@Nullable Double value, int digits) {
        return value == null ? "" : Words.number(value, digits);
    }

    public static String money(@Nullable Double value) {
        return value == null
                ? ""
                : Math.abs(value) < 1 ? Words.number(value, 4) : String.format(Locale.ROOT, "%,.2f", value);
    }
}
