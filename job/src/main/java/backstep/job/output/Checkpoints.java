package backstep.job.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.job.storage.Json;
import backstep.job.storage.Location;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finished rows, saved as they come. Each file is written whole and holds one {@link Result} a line. A row that is saved
 * twice is taken once. They are reused only by a run with the same inputs and settings.
 */
public record Checkpoints(Location folder) implements Serializable {
    public static final int FORMAT = 2;

    private static final String PREFIX = "work-";
    private static final String MANIFEST = "identity.json";
    private static final Pattern ITEM = Pattern.compile("\\{\"item\":(\\d+),");
    private static final String LOCAL_VOL_STEPS = "model.local-vol-steps";
    private static final long SAVE_NANOS = 1_000_000_000L;

    /** A later release may know more settings: the saved ones alone must match. */
    record Manifest(int format, Map<String, String> identity) {
        /** In format 1, 200 steps a year was the default. Rows that were priced on it serve a run on today's default too. */
        boolean serves(Map<String, String> run) {
            Map<String, String> saved = new HashMap<>(identity);
            if (format == 1 && "auto".equals(run.get(LOCAL_VOL_STEPS))) {
                saved.remove(LOCAL_VOL_STEPS, "200");
            }
            return run.entrySet().containsAll(saved.entrySet());
        }
    }

    static Checkpoints open(Location work, Map<String, String> identity) {
        Location found = null;
        for (Location earlier : work.list().stream()
                .filter(entry -> entry.name().startsWith(PREFIX))
                .toList()) {
            Location manifest = earlier.child(MANIFEST);
            if (found == null
                    && manifest.exists()
                    && Json.stored(manifest.toString(), manifest.read(), FORMAT, Manifest.class)
                            .serves(identity)) {
                found = earlier;
            } else {
                earlier.delete();
            }
        }
        if (found == null) {
            // A new name keeps out any task of an earlier job that is still running.
            found = work.child(PREFIX + UUID.randomUUID());
            found.child(MANIFEST).write(Json.pretty(new Manifest(FORMAT, identity)));
        }
        return new Checkpoints(found);
    }

    public Location models() {
        return folder.child("models");
    }

    public List<Location> files() {
        return folder.child("rows").list().stream()
                .filter(file -> !file.isHidden())
                .toList();
    }

    /** The items that are done. A damaged file is dropped, so that its rows are priced again. */
    public BitSet done() {
        BitSet done = new BitSet();
        for (Location file : files()) {
            try {
                lines(file).stream()
                        .map(line -> Json.parse(line, Result.class).item())
                        .toList()
                        .forEach(done::set);
            } catch (UncheckedIOException damaged) {
                file.delete();
            }
        }
        return done;
    }

    public static List<String> lines(Location file) {
        return new String(file.read(), UTF_8).lines().toList();
    }

    public static int item(String line) {
        Matcher start = ITEM.matcher(line);
        return start.lookingAt()
                ? Integer.parseInt(start.group(1))
                : Json.parse(line, Result.class).item();
    }

    /** Gathers one task's rows, and saves them once a second has passed and at its end. */
    public final class Writer implements AutoCloseable {
        private final StringBuilder pending = new StringBuilder();
        private long saved = System.nanoTime();

        public void add(Result result) {
            pending.append(Json.line(result)).append('\n');
            if (System.nanoTime() - saved > SAVE_NANOS) {
                close();
            }
        }

        @Override
        public void close() {
            if (!pending.isEmpty()) {
                folder.child("rows")
                        .child(UUID.randomUUID() + ".jsonl")
                        .write(pending.toString().getBytes(UTF_8));
                pending.setLength(0);
                saved = System.nanoTime();
            }
        }
    }
}
