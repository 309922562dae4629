package backstep.job.storage;

import backstep.io.input.Products;
import backstep.support.Limits;
import backstep.support.Unusable;
import backstep.support.Words;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a folder of payoff scripts. A script with a mistake is kept with it, so that it fails only its own trades. */
public final class ProductFolder {
    /** Notepad adds an ending of its own. */
    private static final Pattern SCRIPT = Pattern.compile("(?is)(.+)\\.payoff(\\.txt)?");

    private ProductFolder() {}

    /** The folder's scripts before the library's. {@code source} is the path as the user gave it. */
    public static Products read(String source) {
        Location folder = Location.of(source);
        try {
            if (!folder.isFolder()) {
                throw new Unusable(
                        "--products: " + source + (folder.exists() ? " is not a folder" : " does not exist"));
            }
            Map<String, Products.Source> scripts = new TreeMap<>();
            for (Location file : folder.list()) {
                Matcher name = SCRIPT.matcher(file.name());
                if (name.matches() && !file.name().startsWith(".")) {
                    scripts.computeIfAbsent(
                            name.group(1), absent -> script(source.replaceFirst("/*$", "/") + file.name(), file));
                }
            }
            return Products.LIBRARY.with(scripts);
        } catch (UncheckedIOException e) {
            throw new Unusable("--products: cannot read " + e.getMessage(), e);
        }
    }

    private static Products.Source script(String shown, Location file) {
        try {
            // No encoding takes over four bytes for a character.
            return file.size() > 4L * Limits.SCRIPT_CHARACTERS
                    ? Products.Source.unreadable(
                            shown,
                            "is longer than the limit of " + Words.count(Limits.SCRIPT_CHARACTERS) + " characters")
                    : Products.Source.of(shown, file.read());
        } catch (UncheckedIOException e) {
            return Products.Source.unreadable(shown, "cannot be read: " + e.getMessage());
        }
    }
}
