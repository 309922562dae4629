package backstep.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;

/** SHA-256, for random keys, input digests and file names. */
public final class Digests {
    private Digests() {}

    public static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java runtime has SHA-256", e);
        }
    }

    /** The digest of a list of texts, each preceded by its length so that no two lists collide. */
    public static byte[] of(List<String> parts) {
        MessageDigest digest = sha256();
        for (String part : parts) {
            digest.update((part.length() + ":" + part).getBytes(UTF_8));
        }
        return digest.digest();
    }

    public static String hex(List<String> parts) {
        return HexFormat.of().formatHex(of(parts));
    }
}
