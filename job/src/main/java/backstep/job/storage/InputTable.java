package backstep.job.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.io.table.Csv;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.io.table.Sheet;
import backstep.settings.Settings;
import backstep.support.Digests;
import backstep.support.Limits;
import backstep.support.Unusable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/**
 * The rows of a CSV or Parquet file, or of a folder of parts.
 *
 * @param digest SHA-256 of the file, or of the parts' names and contents in turn
 */
public record InputTable(String source, List<Row> rows, String digest, List<Fault> warnings) {
    private static final Pattern PARTITION = Pattern.compile("([^=]+)=(.*)");

    /** {@code source} is the path as the user gave it, which is how messages name it. */
    public static InputTable read(String source, Schema schema, Settings.InputChoices choices) {
        Location location = Location.of(source);
        try {
            if (!location.exists()) {
                throw new Unusable("the " + schema.name() + " file " + source + " does not exist");
            }
            List<Row> rows = new ArrayList<>();
            List<Fault> warnings = new ArrayList<>();
            MessageDigest digest = Digests.sha256();
            int parts = visit(
                    location,
                    source,
                    Map.of(),
                    (sheet, bytes) -> {
                        // A part's path counts too, since a folder's name can be a column.
                        digest.update(sheet.source()
                                .substring(
                                        sheet.source().equals(source)
                                                ? source.length()
                                                : trimmed(source).length())
                                .getBytes(UTF_8));
                        digest.update(bytes);
                        List<Row> part = sheet.rows(schema, choices);
                        rows.addAll(part);
                        warnings.addAll(sheet.warnings());
                        part.stream().limit(1).forEach(row -> warnings.addAll(schema.doubts(row.layout())));
                    },
                    schema,
                    choices);
            if (parts == 0) {
                throw new Unusable("the " + schema.name() + " folder " + source + " has no files");
            }
            return new InputTable(source, rows, HexFormat.of().formatHex(digest.digest()), warnings);
        } catch (UncheckedIOException e) {
            throw new Unusable("cannot read the " + schema.name() + " file " + e.getMessage(), e);
        }
    }

    /** A CSV file in the jar. */
    public static InputTable ofResource(String name, Schema schema, Settings.InputChoices choices) {
        return of(name, Resources.bytes(name), schema, choices);
    }

    public static InputTable of(String source, byte[] csv, Schema schema, Settings.InputChoices choices) {
        List<Row> rows = Csv.read(source, csv, schema, "").rows(schema, choices);
        return new InputTable(
                source, rows, HexFormat.of().formatHex(Digests.sha256().digest(csv)), List.of());
    }

    /** A folder named {@code column=value}, as Spark writes partitions, adds that column to the files in it. */
    private static int visit(
            Location location,
            String source,
            Map<String, String> implied,
            BiConsumer<Sheet, byte[]> take,
            Schema schema,
            Settings.InputChoices choices) {
        if (!location.isFolder()) {
            if (location.size() > Limits.FILE_BYTES) {
                throw tooLarge(source);
            }
            byte[] bytes = location.read();
            take.accept(sheet(source, bytes, schema, choices).with(implied), bytes);
            return 1;
        }
        int parts = 0;
        for (Location part : location.list()) {
            Map<String, String> columns = new TreeMap<>(implied);
            Matcher partition = PARTITION.matcher(part.name());
            if (partition.matches() && part.isFolder()) {
                columns.put(partition.group(1), partitionValue(partition.group(2)));
            }
            if (!part.isHidden() && (part.isFolder() || part.size() > 0)) {
                parts += visit(part, trimmed(source) + "/" + part.name(), columns, take, schema, choices);
            }
        }
        return parts;
    }

    private static String trimmed(String folder) {
        return folder.replaceAll("/+$", "");
    }

    private static String partitionValue(String escaped) {
        return escaped.equals("__HIVE_DEFAULT_PARTITION__")
                ? ""
                : Pattern.compile("%(\\p{XDigit}{2})")
                        .matcher(escaped)
                        .replaceAll(code ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
    }

    private static Sheet sheet(String source, byte[] bytes, Schema schema, Settings.InputChoices choices) {
        if (ParquetSheet.isParquet(bytes)) {
            return ParquetSheet.read(source, bytes);
        }
        if (bytes.length < 2 || bytes[0] != 0x1f || bytes[1] != (byte) 0x8b) {
            return Csv.read(source, bytes, schema, choices.encoding());
        }
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
            byte[] unpacked = in.readNBytes(Limits.FILE_BYTES);
            if (in.read() >= 0) {
                throw tooLarge(source);
            }
            return Csv.read(source, unpacked, schema, choices.encoding());
        } catch (IOException e) {
            throw new Unusable(source + " is a damaged gzip file: " + e.getMessage(), e);
        }
    }

    private static Unusable tooLarge(String source) {
        return new Unusable(source + " is larger than the limit of " + (Limits.FILE_BYTES >> 20)
                + " MB: split it into a folder of parts");
    }
}
