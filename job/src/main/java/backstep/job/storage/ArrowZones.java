package backstep.job.storage;

import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Type;

/** Parquet has no time zones. pyarrow, pandas and Polars store a timestamp in UTC, and keep its zone in an Arrow schema in the footer. */
final class ArrowZones {
    private static final String KEY = "ARROW:schema";

    private ArrowZones() {}

    /** By column, for those of timestamps, or of lists of them, that have a zone other than UTC. */
    static Map<String, String> of(Map<String, String> footer) {
        Map<String, String> zones = new HashMap<>();
        if (footer.containsKey(KEY)) {
            ByteBuffer bytes = ByteBuffer.wrap(Base64.getMimeDecoder().decode(footer.get(KEY)));
            // The message follows its length, and in all but the oldest files a mark before that.
            bytes.position(bytes.getInt(0) == -1 ? 2 * Integer.BYTES : Integer.BYTES);
            Schema schema = (Schema) Message.getRootAsMessage(bytes).header(new Schema());
            for (int i = 0; i < schema.fieldsLength(); i++) {
                Field column = schema.fields(i);
                zone(column).ifPresent(zone -> zones.put(column.name(), zone));
            }
        }
        return zones;
    }

    private static Optional<String> zone(Field field) {
        if (field.typeType() != Type.Timestamp) {
            return field.childrenLength() == 1 ? zone(field.children(0)) : Optional.empty();
        }
        return Optional.ofNullable(((Timestamp) field.type(new Timestamp())).timezone())
                .filter(name -> !name.isEmpty()
                        && known(name)
                                .filter(zone -> zone.normalized().equals(ZoneOffset.UTC))
                                .isEmpty());
    }

    static Optional<ZoneId> known(String name) {
        try {
            return Optional.of(ZoneId.of(name, ZoneId.SHORT_IDS));
        } catch (DateTimeException unknown) {
            return Optional.empty();
        }
    }
}
