package backstep.job.output;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.jspecify.annotations.Nullable;

/** One part of a table, by Parquet's own library. Starting Spark SQL for it would take longer than pricing a small book. */
final class ParquetFile {
    private static final Map<String, String> TYPES = Map.of(
            "boolean",
            "optional boolean %s;",
            "date",
            "optional int32 %s (DATE);",
            "int",
            "optional int32 %s;",
            "long",
            "optional int64 %s;",
            "double",
            "optional double %s;",
            "string",
            "optional binary %s (STRING);",
            "map",
            "optional group %s (MAP) { repeated group key_value { required binary key (STRING); optional binary value (STRING); } }");

    private ParquetFile() {}

    /**
     * The file's bytes.
     *
     * @param columns each a name and a type, as in {@code "time double, event string"}
     * @param rows with null for an empty cell
     */
    static byte[] of(String columns, Iterator<Object[]> rows) {
        String fields = Stream.of(columns.split(", "))
                .map(column -> column.split(" "))
                .map(column -> requireNonNull(TYPES.get(column[1])).replace("%s", column[0]))
                .collect(Collectors.joining(" "));
        MessageType schema = MessageTypeParser.parseMessageType("message backstep { " + fields + " }");
        InMemory file = new InMemory();
        try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(file)
                .withConf(new Configuration(false))
                .withType(schema)
                .withCompressionCodec(CompressionCodecName.SNAPPY)
                .build()) {
            while (rows.hasNext()) {
                Object[] cells = rows.next();
                Group row = new SimpleGroup(schema);
                for (int column = 0; column < cells.length; column++) {
                    put(row, column, cells[column]);
                }
                writer.write(row);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return file.bytes.toByteArray();
    }

    private static void put(Group row, int column, @Nullable Object cell) {
        if (cell instanceof String text) {
            row.add(column, text);
        } else if (cell instanceof Double number) {
            row.add(column, number.doubleValue());
        } else if (cell instanceof Long count) {
            row.add(column, count.longValue());
        } else if (cell instanceof Integer count) {
            row.add(column, count.intValue());
        } else if (cell instanceof Boolean flag) {
            row.add(column, flag.booleanValue());
        } else if (cell instanceof LocalDate date) {
            row.add(column, Math.toIntExact(date.toEpochDay()));
        } else if (cell instanceof Map<?, ?> entries) {
            Group map = row.addGroup(column);
            entries.forEach((key, value) ->
                    map.addGroup(0).append("key", key.toString()).append("value", value.toString()));
        } else if (cell != null) {
            throw new IllegalArgumentException("no column holds a " + cell.getClass());
        }
    }

    private static final class InMemory extends PositionOutputStream implements OutputFile {
        private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        @Override
        public long getPos() {
            return bytes.size();
        }

        @Override
        public void write(int value) {
            bytes.write(value);
        }

        @Override
        public void write(byte[] values, int from, int count) {
            bytes.write(values, from, count);
        }

        @Override
        public PositionOutputStream create(long blockSize) {
            return this;
        }

        @Override
        public PositionOutputStream createOrOverwrite(long blockSize) {
            return this;
        }

        @Override
        public boolean supportsBlockSize() {
            return false;
        }

        @Override
        public long defaultBlockSize() {
            return 0;
        }
    }
}
