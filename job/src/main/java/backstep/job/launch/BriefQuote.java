package backstep.job.launch;

import java.io.File;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Tells a quote that will be over before the vector kernels could be compiled. */
final class BriefQuote {
    private static final Pattern HEAVY = Pattern.compile(
            "--(engine|greeks|buckets|bounds|scenarios|ladder|model|tolerance|preset|config|set)(=.*)?");

    /** A header and a few rows. */
    private static final long SMALL_FILE = 600;

    private BriefQuote() {}

    static boolean is(List<String> words) {
        return words.stream().noneMatch(word -> HEAVY.matcher(word).matches())
                && value(words, "--only")
                        .map(ids -> !ids.contains(","))
                        .or(() -> value(words, "--trades")
                                .map(File::new)
                                .map(file -> file.isFile() && file.length() <= SMALL_FILE))
                        .orElse(false);
    }

    private static Optional<String> value(List<String> words, String option) {
        int at = words.indexOf(option);
        return at >= 0
                ? words.stream().skip(at + 1L).findFirst()
                : words.stream()
                        .filter(word -> word.startsWith(option + "="))
                        .map(word -> word.substring(option.length() + 1))
                        .findFirst();
    }
}
