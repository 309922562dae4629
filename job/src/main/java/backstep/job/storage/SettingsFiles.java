package backstep.job.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.io.table.Encodings;
import backstep.settings.SettingsBuilder;
import backstep.support.Unusable;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Reads files of settings. A driver in cluster deploy mode cannot see the client's, so those travel as its arguments. */
public final class SettingsFiles {
    public static final String OPTION = "--config-part";

    private SettingsFiles() {}

    /** The text at a path: from the values of {@link #OPTION}, else this process's own folder, else a Hadoop file system. */
    public static Function<String, Optional<String>> reader(List<String> sent) {
        Map<String, String> texts = new HashMap<>();
        sent.stream()
                .map(part -> part.split(":", 2))
                .forEach(part -> texts.put(decode(part[0]), decode(part[part.length - 1])));
        return path ->
                Optional.ofNullable(texts.get(path)).or(() -> local(path)).or(() -> stored(path));
    }

    /** The arguments that carry a local file, and the local files that it includes. */
    public static List<String> toSend(String config) {
        List<String> arguments = new ArrayList<>();
        new SettingsBuilder().file(config, path -> {
            if (Location.hasScheme(path)) {
                return Optional.of("");
            }
            Optional<String> text = local(path);
            text.ifPresent(found -> arguments.add(OPTION + "=" + encode(path) + ":" + encode(found)));
            return text;
        });
        return arguments;
    }

    /** The working folder is also where {@code --files} puts a file on YARN and Kubernetes. */
    private static Optional<String> local(String path) {
        File file = new File(path);
        try {
            return file.isFile()
                    ? Optional.of(Encodings.text(path, Files.readAllBytes(file.toPath())))
                    : Optional.empty();
        } catch (IOException e) {
            throw new Unusable("cannot read the settings file " + e.getMessage(), e);
        }
    }

    private static Optional<String> stored(String path) {
        Location file = Location.of(path);
        try {
            return file.exists() && !file.isFolder()
                    ? Optional.of(Encodings.text(path, file.read()))
                    : Optional.empty();
        } catch (UncheckedIOException e) {
            throw new Unusable("cannot read the settings file " + e.getMessage(), e);
        }
    }

    private static String encode(String text) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(text.getBytes(UTF_8));
    }

    private static String decode(String text) {
        return new String(Base64.getUrlDecoder().decode(text), UTF_8);
    }
}
