package backstep.io.table;

import backstep.settings.Settings;
import backstep.support.Spelling;
import backstep.support.Unusable;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One file's header and records, before its columns are known.
 *
 * @param delimiter a comma where the format has none
 * @param headerLine zero for a format with typed columns, whose numbers no setting may reinterpret
 */
public record Sheet(
        String source,
        String counter,
        char delimiter,
        long headerLine,
        List<String> header,
        List<Line> lines,
        List<Fault> warnings) {
    /** The damage is why the cells cannot be trusted, or empty. */
    public record Line(long number, String[] cells, String damage) {}

    /** Matches the header to a schema, and works out how the file writes numbers and dates. */
    public List<Row> rows(Schema schema, Settings.InputChoices choices) {
        String place = source + (headerLine > 0 ? ", line " + headerLine : "");
        Map<String, Integer> columns = new HashMap<>();
        Map<String, Integer> tags = new HashMap<>();
        List<Fault> faults = new ArrayList<>();
        for (int i = 0; i < header.size(); i++) {
            Optional<String> known = schema.column(header.get(i));
            String name = known.orElse(header.get(i).isEmpty() ? "column " + (i + 1) : header.get(i));
            if (known.isEmpty()) {
                tags.put(tags.containsKey(name) ? name + " " + (i + 1) : name, i);
            } else if (columns.put(name, i) != null) {
                faults.add(new Fault(place, Words.printable(name), "the header appears twice"));
            }
        }
        Set<String> extensions = schema.extension().of(value -> true);
        for (String tag : new TreeSet<>(tags.keySet())) {
            schema.misspelt(tag, columns.keySet())
                    .filter(column -> !choices.tags().contains(tag) && !extensions.contains(Spelling.bare(tag)))
                    .ifPresent(column -> faults.add(new Fault(
                            place,
                            Words.printable(tag),
                            "looks like a misspelt " + Words.quote(column)
                                    + "; if it is a column of your own, list it in the setting input.tags")));
        }
        schema.required().stream()
                .filter(column -> !columns.containsKey(column))
                .forEach(column ->
                        faults.add(new Fault(place, column, "a " + schema.name() + " table needs this column")));
        if (!faults.isEmpty()) {
            throw new Unusable(faults.stream().map(Fault::toString).collect(Collectors.joining("\n")));
        }
        int[] typed = typedColumns(schema);
        Supplier<Stream<String>> evidence = () -> lines.stream()
                .filter(line -> line.damage().isEmpty())
                .flatMap(line -> Arrays.stream(typed)
                        .filter(i -> i < line.cells().length)
                        .mapToObj(i -> line.cells()[i]))
                .filter(cell -> !cell.isEmpty());
        Layout layout = new Layout(
                source,
                counter,
                columns,
                tags,
                extended(schema),
                Set.copyOf(choices.tags()),
                Numbers.detect(evidence.get(), delimiter, headerLine > 0 ? choices.decimal() : Settings.Decimal.AUTO),
                Dates.detect(evidence.get(), choices.dateOrder()));
        return lines.stream()
                .map(line -> {
                    Row row = new Row(layout, line.number(), line.cells(), null);
                    return line.damage().isEmpty() ? row : row.damaged("", line.damage());
                })
                .toList();
    }

    /** The columns that the schema reads as numbers or dates. */
    int[] typedColumns(Schema schema) {
        Set<String> extended = extended(schema);
        return IntStream.range(0, header.size())
                .filter(i -> schema.column(header.get(i))
                        .map(column -> !schema.text().contains(column))
                        .orElseGet(() -> extended.contains(Spelling.bare(header.get(i)))))
                .toArray();
    }

    /** The further columns that these rows call for. */
    private Set<String> extended(Schema schema) {
        Set<String> values = IntStream.range(0, header.size())
                .filter(i -> schema.column(header.get(i))
                        .equals(Optional.of(schema.extension().key())))
                .boxed()
                .flatMap(i -> lines.stream()
                        .filter(line -> i < line.cells().length)
                        .map(line -> line.cells()[i].toLowerCase(Locale.ROOT)))
                .collect(Collectors.toSet());
        return schema.extension().of(values::contains);
    }

    /** With more columns, each of one value. Some writers keep such a column in the file too, and then that one stands. */
    public Sheet with(Map<String, String> given) {
        Map<String, String> constants = new TreeMap<>(given);
        constants.keySet().removeIf(column -> header.stream().anyMatch(column::equalsIgnoreCase));
        if (constants.isEmpty()) {
            return this;
        }
        List<Line> longer = lines.stream()
                .map(line -> new Line(
                        line.number(),
                        Stream.concat(constants.values().stream(), Stream.of(line.cells()))
                                .toArray(String[]::new),
                        line.damage()))
                .toList();
        return new Sheet(
                source,
                counter,
                delimiter,
                headerLine,
                Stream.concat(constants.keySet().stream(), header.stream()).toList(),
                longer,
                warnings);
    }

    /** Takes off padding, including the no-break and zero-width spaces that spreadsheets leave. */
    public static String trim(String cell) {
        int start = 0;
        int end = cell.length();
        while (start < end && isPadding(cell.charAt(start))) {
            start++;
        }
        while (end > start && isPadding(cell.charAt(end - 1))) {
            end--;
        }
        return cell.substring(start, end);
    }

    /** Full-width digits, letters and signs, as an East Asian keyboard types them, become the plain ones. Names are never treated so. */
    public static String narrow(String cell) {
        return cell.chars().allMatch(c -> c < 0x3000)
                ? cell
                : cell.chars()
                        .map(c -> c > 0xFF00 && c < 0xFF5F ? c - 0xFEE0 : c == 0x3000 ? ' ' : c == 0x30FC ? '-' : c)
                        .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                        .toString();
    }

    private static boolean isPadding(char c) {
        return c <= ' ' || (c > '~' && (Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B));
    }
}
