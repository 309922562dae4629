package backstep.io.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.support.Unusable;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;

/** Turns a file's bytes into text with plain line ends. */
public final class Encodings {
    /** The guess for a file that is not Unicode. */
    static final String LEGACY = "windows-1252";

    private static final Map<String, String> MARKS = new TreeMap<>(Map.of(
                    "efbbbf",
                    "UTF-8",
                    "fffe0000",
                    "UTF-32LE",
                    "0000feff",
                    "UTF-32BE",
                    "fffe",
                    "UTF-16LE",
                    "feff",
                    "UTF-16BE"))
            .descendingMap();
    private static final Map<String, String> OTHER_FORMATS =
            Map.of("504b0304", "an Excel workbook or a zip archive", "d0cf11e0", "an Excel workbook");

    private Encodings() {}

    /** With an empty encoding: a byte-order mark, else UTF-16 by its zero bytes, else UTF-8, else windows-1252. */
    public static Charset charset(String source, byte[] bytes, String encoding) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (OTHER_FORMATS.containsKey(start)) {
            throw new Unusable(source + " is " + OTHER_FORMATS.get(start) + ": save it as CSV or Parquet");
        }
        String name = MARKS.entrySet().stream()
                .filter(mark -> start.startsWith(mark.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseGet(() -> encoding.isEmpty() ? guess(bytes) : encoding);
        return Charset.forName(name);
    }

    /** A text file in whichever encoding it was saved, with plain line ends. */
    public static String text(String source, byte[] bytes) {
        return decode(bytes, charset(source, bytes, ""));
    }

    public static String decode(byte[] bytes, Charset charset) {
        String text = new String(bytes, charset);
        return (text.startsWith("\uFEFF") ? text.substring(1) : text)
                .replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    private static String guess(byte[] bytes) {
        int sample = Math.min(bytes.length, 400);
        int[] zeros = new int[2];
        for (int i = 0; i < sample; i++) {
            zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
        }
        if (4 * Math.max(zeros[0], zeros[1]) > sample) {
            return zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE";
        }
        return isUtf8(bytes) ? "UTF-8" : LEGACY;
    }

    public static boolean isUtf8(byte[] bytes) {
        try {
            UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes));
            return true;
        } catch (CharacterCodingException other) {
            return false;
        }
    }
}
