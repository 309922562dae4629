package backstep.job.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.support.Unusable;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Records as JSON, with their components in snake case. Renaming a stored record's component changes its format. */
public final class Json {
    private static final ObjectMapper MAPPER = new ObjectMapper()
            .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    private Json() {}

    public static String line(Object value) {
        try {
            return MAPPER.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static byte[] pretty(Object value) {
        return (MAPPER.valueToTree(value).toPrettyString() + "\n").getBytes(UTF_8);
    }

    public static <T> T parse(String text, Class<T> type) {
        try {
            T value = MAPPER.readValue(text, type);
            if (value == null) {
                throw new IOException("the JSON is null");
            }
            return value;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads something that a release stored, and refuses a format that is newer than this release knows. */
    public static <T> T stored(String source, byte[] bytes, int newestFormat, Class<T> type) {
        String text = new String(bytes, UTF_8);
        try {
            int format = parse(text, JsonNode.class).path("format").asInt();
            if (format > newestFormat) {
                throw new Unusable(source + " has format " + format
                        + ", from a later release: this one reads up to format " + newestFormat);
            }
            if (format < 1) {
                throw new Unusable(source + " was not written by Backstep");
            }
            return parse(text, type);
        } catch (UncheckedIOException e) {
            throw new Unusable(source + " is damaged, or was not written by Backstep", e);
        }
    }
}
