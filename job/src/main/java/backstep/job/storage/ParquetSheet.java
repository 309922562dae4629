package backstep.job.storage;

import backstep.io.table.Sheet;
import backstep.support.Unusable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Reads a Parquet file into the text that a CSV file would hold, with no Spark. An array becomes a list. */
public final class ParquetSheet {
    private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;

    private ParquetSheet() {}

    static boolean isParquet(byte[] bytes) {
        return new String(bytes, 0, Math.min(4, bytes.length), StandardCharsets.ISO_8859_1).equals("PAR1");
    }

    public static Sheet read(String source, byte[] bytes) {
        try (ParquetFileReader file = ParquetFileReader.open(new InMemory(source, bytes))) {
            MessageType schema = file.getFooter().getFileMetaData().getSchema();
            List<Sheet.Line> lines = new ArrayList<>();
            for (PageReadStore pages = file.readNextRowGroup(); pages != null; pages = file.readNextRowGroup()) {
                RecordReader<Group> records = new ColumnIOFactory()
                        .getColumnIO(schema)
                        .getRecordReader(pages, new GroupRecordConverter(schema));
                for (long i = 0; i < pages.getRowCount(); i++) {
                    Group row = records.read();
                    String[] cells = new String[schema.getFieldCount()];
                    Arrays.setAll(cells, field -> text(row, field));
                    lines.add(new Sheet.Line(lines.size() + 1L, cells, ""));
                }
            }
            return new Sheet(
                    source,
                    "row",
                    ',',
                    0,
                    schema.getFields().stream()
                            .map(Type::getName)
                            .map(Sheet::trim)
                            .toList(),
                    lines,
                    List.of());
        } catch (IOException | RuntimeException e) {
            throw new Unusable(
                    source + " cannot be read as Parquet: "
                            + String.valueOf(e.getMessage()).lines().findFirst().orElse(""),
                    e);
        }
    }

    private static String text(Group group, int field) {
        StringJoiner items = new StringJoiner("|");
        Type type = group.getType().getType(field);
        for (int i = 0; i < group.getFieldRepetitionCount(field); i++) {
            if (type.isPrimitive()) {
                items.add(Sheet.trim(primitive(group, field, i, type.asPrimitiveType())));
            } else {
                Group inner = group.getGroup(field, i);
                IntStream.range(0, inner.getType().getFieldCount()).forEach(part -> items.add(text(inner, part)));
            }
        }
        return items.toString();
    }

    private static String primitive(Group group, int field, int i, PrimitiveType type) {
        LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
        return switch (type.getPrimitiveTypeName()) {
            case BOOLEAN -> Boolean.toString(group.getBoolean(field, i));
            case FLOAT -> withoutPointZero(Float.toString(group.getFloat(field, i)));
            case DOUBLE -> withoutPointZero(Double.toString(group.getDouble(field, i)));
            case INT32 -> whole(BigInteger.valueOf(group.getInteger(field, i)), logical);
            case INT64 -> whole(BigInteger.valueOf(group.getLong(field, i)), logical);
            case INT96 -> {
                ByteBuffer stamp =
                        ByteBuffer.wrap(group.getInt96(field, i).getBytes()).order(ByteOrder.LITTLE_ENDIAN);
                yield day(stamp.getLong() / 1_000_000_000 + 86_400 * (stamp.getInt() - JULIAN_DAY_OF_EPOCH), true);
            }
            case BINARY, FIXED_LEN_BYTE_ARRAY ->
                logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation
                        ? whole(new BigInteger(group.getBinary(field, i).getBytes()), logical)
                        : group.getBinary(field, i).toStringUsingUTF8();
        };
    }

    private static String whole(BigInteger value, @Nullable LogicalTypeAnnotation logical) {
        if (logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            return new BigDecimal(value, decimal.getScale())
                    .stripTrailingZeros()
                    .toPlainString();
        }
        if (logical instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
            long perSecond = switch (stamp.getUnit()) {
                case MILLIS -> 1_000;
                case MICROS -> 1_000_000;
                case NANOS -> 1_000_000_000;
            };
            return day(Math.floorDiv(value.longValue(), perSecond), stamp.isAdjustedToUTC());
        }
        return logical instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation
                ? LocalDate.ofEpochDay(value.longValue()).toString()
                : value.toString();
    }

    /** Midnight in UTC is that date anywhere. Any other instant takes the driver's time zone, as it does in Spark. */
    private static String day(long epochSecond, boolean instant) {
        ZoneId zone = instant && epochSecond % 86_400 != 0 ? ZoneId.systemDefault() : ZoneOffset.UTC;
        return LocalDate.ofInstant(Instant.ofEpochSecond(epochSecond), zone).toString();
    }

    private static String withoutPointZero(String number) {
        return number.endsWith(".0") ? number.substring(0, number.length() - 2) : number;
    }

    private record InMemory(String source, byte[] bytes) implements InputFile {
        @Override
        public long getLength() {
            return bytes.length;
        }

        @Override
        public SeekableInputStream newStream() {
            ByteArrayInputStream in = new ByteArrayInputStream(bytes);
            return new DelegatingSeekableInputStream(in) {
                @Override
                public long getPos() {
                    return (long) bytes.length - in.available();
                }

                @Override
                public void seek(long position) throws IOException {
                    in.reset();
                    in.skipNBytes(position);
                }
            };
        }

        @Override
        public String toString() {
            return source;
        }
    }
}
