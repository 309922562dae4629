package backstep.product;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The days on which each exchange is shut beside those of its rules, from a table in the jar. */
final class Closures {
    private static final String FILE = "/backstep/closures.txt";
    private static final Map<String, Map<LocalDate, Boolean>> READ = new ConcurrentHashMap<>();

    private Closures() {}

    static Map<LocalDate, Boolean> of(String exchange) {
        return READ.computeIfAbsent(exchange, Closures::read);
    }

    private static Map<LocalDate, Boolean> read(String exchange) {
        Map<LocalDate, Boolean> days = new TreeMap<>();
        try (InputStream in = requireNonNull(Closures.class.getResourceAsStream(FILE))) {
            new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> line.startsWith(exchange + " "))
                    .map(line -> line.split(" ", -1))
                    .forEach(words -> Stream.of(words)
                            .skip(2)
                            .forEach(day -> days.put(LocalDate.parse(words[1] + "-" + day), true)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Collections.unmodifiableMap(days);
    }
}
