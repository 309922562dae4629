package backstep.io.table;

import backstep.support.Limits;
import backstep.support.Unusable;
import backstep.support.Words;
import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads delimited text. It finds the delimiter and the header by the columns that it expects, and cuts the text into
 * records itself, so that a stray quote damages one row and does not swallow the rest.
 */
public final class Csv {
    private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');
    /** A title may take this many lines above the header. */
    private static final int TITLE_LINES = 50;
    /** A quoted cell may take this many lines. */
    private static final int CELL_LINES = 100;

    private static final String UNCLOSED = "has a quote that is not closed at the end of its cell";

    private final String[] lines;
    private final char delimiter;
    /** Whether a quote inside quotes is written after a backslash, as Spark does, in place of twice. */
    private final boolean backslashes;

    private final CsvParser parser;

    private Csv(String[] lines, char delimiter, boolean backslashes) {
        this.backslashes = backslashes;
        this.lines = lines;
        this.delimiter = delimiter;
        CsvParserSettings settings = new CsvParserSettings();
        settings.getFormat().setDelimiter(delimiter);
        settings.getFormat().setLineSeparator("\n");
        if (backslashes) {
            settings.getFormat().setQuoteEscape('\\');
            settings.getFormat().setCharToEscapeQuoteEscaping('\\');
        }
        settings.setCommentProcessingEnabled(false);
        settings.setMaxCharsPerColumn(-1);
        settings.setMaxColumns(Limits.COLUMNS + 2);
        settings.setNullValue("");
        settings.setEmptyValue("");
        settings.setIgnoreTrailingWhitespaces(false);
        settings.setInputBufferSize(4096);
        parser = new CsvParser(settings);
    }

    public static Sheet read(String source, byte[] bytes, Schema schema, String encoding) {
        Charset charset = Encodings.charset(source, bytes, encoding);
        String[] lines = Encodings.decode(bytes, charset).split("\n", -1);
        Csv best = null;
        int header = 0;
        long most = 1;
        for (char delimiter : DELIMITERS) {
            Csv csv = new Csv(lines, delimiter, false);
            for (int line = 0; line < Math.min(lines.length, TITLE_LINES); line++) {
                long known = known(csv.record(line).cells(), schema);
                if (known > most) {
                    best = csv;
                    header = line;
                    most = known;
                }
            }
        }
        if (best == null) {
            throw new Unusable(source
                    + (Stream.of(lines).allMatch(String::isBlank)
                            ? " is empty"
                            : " has no header of at most " + Limits.COLUMNS + " columns")
                    + ": a " + schema.name() + " table needs the columns " + String.join(", ", schema.required()));
        }
        List<Fault> warnings = encoding.isEmpty() && charset.name().equals(Encodings.LEGACY)
                ? List.of(new Fault(
                        source,
                        "",
                        "is not Unicode, and was read as " + Encodings.LEGACY
                                + ": if its names look wrong, set input.encoding"))
                : List.of();
        Sheet plain = best.sheet(source, header, schema, warnings);
        if (Stream.of(lines).noneMatch(line -> line.contains("\\\""))) {
            return plain;
        }
        Sheet escaped = new Csv(lines, best.delimiter, true).sheet(source, header, schema, warnings);
        return damage(escaped) < damage(plain) ? escaped : plain;
    }

    private static long damage(Sheet sheet) {
        return sheet.lines().stream().filter(line -> !line.damage().isEmpty()).count();
    }

    /** How many of the schema's columns these cells name. All whole headers score alike, so that the first one wins. */
    private static long known(String[] cells, Schema schema) {
        Set<String> named = Stream.of(cells)
                .limit(Limits.COLUMNS)
                .flatMap(cell -> schema.column(cell).stream())
                .collect(Collectors.toSet());
        return named.containsAll(schema.required()) ? Long.MAX_VALUE : named.size();
    }

    private Sheet sheet(String source, int headerLine, Schema schema, List<Fault> warnings) {
        String[] header = record(headerLine).cells();
        List<Sheet.Line> rows = new ArrayList<>();
        for (int line = record(headerLine).next(); line < lines.length; ) {
            Cut cut = record(line);
            if (cut.next() > line + 1 && isWholeRow(lines[line], header) && isWholeRow(lines[cut.next() - 1], header)) {
                cut = damaged(line, UNCLOSED);
            }
            String[] cells = cut.cells();
            long filled = Stream.of(cells).filter(cell -> !cell.isEmpty()).count();
            boolean comment = filled > 0 && cells[0].startsWith(filled == 1 ? "#" : "# ");
            if (!comment && (filled > 0 || !cut.damage().isEmpty()) && !Arrays.equals(cells, header)) {
                if (Stream.of(cells)
                                .limit(2)
                                .anyMatch(cell -> schema.column(cell).isPresent())
                        && known(cells, schema) == Long.MAX_VALUE) {
                    throw new Unusable(source + ", line " + (line + 1) + ": a second header, unlike the one at line "
                            + (headerLine + 1) + ": put the tables in a folder, one to a file");
                }
                rows.add(new Sheet.Line(
                        line + 1L, cells, cut.damage().isEmpty() ? misfit(cut, header.length, rows) : cut.damage()));
            }
            line = cut.next();
        }
        return new Sheet(source, "line", delimiter, headerLine + 1L, List.of(header), rows, warnings);
    }

    /** Two stray quotes can make one cell of several rows. */
    private boolean isWholeRow(String line, String[] header) {
        return line.chars().filter(c -> c == delimiter).count() >= header.length - 1;
    }

    /** A short row is allowed, except where it ends a file of full rows with no line end. */
    private String misfit(Cut cut, int width, List<Sheet.Line> earlier) {
        String count = "has " + cut.cells().length + " cells under " + width + " headers";
        if (Stream.of(cut.cells()).skip(width).anyMatch(cell -> !cell.isEmpty())) {
            return count + ": is a delimiter inside a cell unquoted?";
        }
        boolean cutOff = cut.next() == lines.length
                && cut.cells().length < width
                && !earlier.isEmpty()
                && earlier.stream().allMatch(row -> row.cells().length >= width);
        return cutOff ? count + " and no line end: was the file cut short?" : "";
    }

    /** A record's cells, and the line after it. */
    private record Cut(String[] cells, int next, String damage) {}

    private Cut record(int first) {
        int last = lines[first].indexOf('"') < 0 ? first : lastLine(first);
        if (last < 0) {
            return damaged(first, UNCLOSED);
        }
        String text = first == last
                ? lines[first]
                : String.join("\n", Arrays.asList(lines).subList(first, last + 1));
        int end = text.length();
        while (end > 0 && text.charAt(end - 1) == delimiter) {
            end--;
        }

        try {
            // A long run of empty cells at the end is a spreadsheet's padding.
            String[] cells = parser.parseLine(text.length() - end < Limits.COLUMNS / 2 ? text : text.substring(0, end));
            return new Cut(
                    cells == null
                            ? new String[0]
                            : Stream.of(cells).map(Sheet::trim).toArray(String[]::new),
                    last + 1,
                    "");
        } catch (TextParsingException tooMany) {
            return damaged(first, "has more than the limit of " + Words.count(Limits.COLUMNS) + " columns");
        }
    }

    /** Keeps what can be seen of a damaged line, so that its row can be named. */
    private Cut damaged(int line, String why) {
        String[] cells = lines[line].replace("\"", "").split(Pattern.quote(String.valueOf(delimiter)), Limits.COLUMNS);
        return new Cut(Stream.of(cells).map(Sheet::trim).toArray(String[]::new), line + 1, why);
    }

    /** The line on which a record's quotes are all properly closed, or -1. */
    private int lastLine(int first) {
        boolean quoted = false;
        boolean closed = false;
        boolean atStart = true;
        for (int line = first; line < Math.min(lines.length, first + CELL_LINES); line++) {
            String text = backslashes ? lines[line].replaceAll("\\\\[\\\\\"]", "_") : lines[line];
            for (int i = 0; i < text.length(); i++) {
                char c = text.charAt(i);
                if (quoted) {
                    quoted = c != '"';
                    closed = !quoted;
                } else if (c == delimiter) {
                    atStart = true;
                    closed = false;
                } else if (c == '"' && (atStart || (closed && text.charAt(i - 1) == '"'))) {
                    quoted = true;
                    atStart = false;
                } else if (c > ' ') {
                    if (closed) {
                        return -1;
                    }
                    atStart = false;
                }
            }
            if (!quoted) {
                return line;
            }
        }
        return -1;
    }
}
