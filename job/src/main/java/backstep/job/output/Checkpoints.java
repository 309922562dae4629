package backstep.job.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.job.cluster.Cluster;
import backstep.job.storage.Json;
import backstep.job.storage.Location;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finished rows, saved as they come. Each file is written whole and holds one {@link Result} a line. A row that is saved
 * twice is taken once. They are reused only by a run of the same build, with the same inputs and settings.
 *
 * @param outdated whether rows of another build were dropped
 */
public record Checkpoints(Location folder, boolean outdated) implements Serializable {
    public static final int FORMAT = 3;

    private static final String PREFIX = "work-";
    private static final String MANIFEST = "identity.json";
    private static final Pattern ITEM = Pattern.compile("\\{\"item\":(\\d+),");

    private static final Duration SAVE_EVERY = Duration.ofSeconds(1);
    private static final Duration SAVE_TO_OBJECT_STORE_EVERY = Duration.ofSeconds(30);

    /** What a row says when it lacks a price or an output because of its machine, and not because of its trade. */
    private static final Pattern MISHAP = Pattern.compile(
            "ran past the time limit|not fit in memory|not enough memory|Spark gave up|the pricing failed with");

    /** Everything that the rows depend on. */
    record Manifest(int format, Map<String, String> identity) {}

    static Checkpoints open(Location work, Map<String, String> identity) {
        Location found = null;
        boolean outdated = false;
        for (Location earlier : folders(work)) {
            Location manifest = earlier.child(MANIFEST);
            Map<String, String> saved = manifest.exists()
                    ? Json.stored(manifest.toString(), manifest.read(), FORMAT, Manifest.class)
                            .identity()
                    : Map.of();
            if (found == null && saved.equals(identity)) {
                found = earlier;
            } else {
                outdated |= !saved.isEmpty() && !Build.FINGERPRINT.equals(saved.get(RunRecord.BUILD));
                discard(earlier);
            }
        }
        if (found == null) {
            // A new name keeps out any task of an earlier job that is still running.
            found = work.child(PREFIX + UUID.randomUUID());
            found.child(MANIFEST).write(Json.pretty(new Manifest(FORMAT, identity)));
        }
        return new Checkpoints(found, outdated);
    }

    static void discardAll(Location work) {
        folders(work).forEach(Checkpoints::discard);
    }

    /** The manifest goes first, so that what an interrupted deletion leaves is never taken for whole. */
    private static void discard(Location folder) {
        folder.child(MANIFEST).delete();
        folder.delete();
    }

    private static List<Location> folders(Location work) {
        return work.list().stream()
                .filter(entry -> entry.name().startsWith(PREFIX))
                .toList();
    }

    public Location models() {
        return folder.child("models");
    }

    public List<Location> files() {
        return folder.child("rows").list().stream()
                .filter(file -> !file.isHidden())
                .toList();
    }

    /** The items that are done. The executors read the files, since a large run has thousands. */
    public BitSet done(Cluster cluster) {
        BitSet done = new BitSet();
        List<Location> files = files();
        if (!files.isEmpty()) {
            cluster.context()
                    .parallelize(files, Math.min(files.size(), cluster.slots()))
                    .flatMap(file -> keepFinished(file).iterator())
                    .collect()
                    .forEach(done::set);
        }
        return done;
    }

    /** Drops a damaged file, and any row that another try may improve, so that they are priced again. Returns the rest. */
    static List<Integer> keepFinished(Location file) {
        List<String> lines = file.exists() ? lines(file) : List.of();
        List<String> kept;
        try {
            kept = lines.stream()
                    .filter(line -> !MISHAP.matcher(String.valueOf(
                                    Json.parse(line, Result.class).price().message()))
                            .find())
                    .toList();
        } catch (UncheckedIOException damaged) {
            kept = List.of();
        }
        if (kept.isEmpty()) {
            file.delete();
        } else if (kept.size() < lines.size()) {
            file.write((String.join("\n", kept) + "\n").getBytes(UTF_8));
        }
        return kept.stream().map(Checkpoints::item).toList();
    }

    /** Copies the saved networks, on the executors. They are not moved: the checkpoints must stay whole until the end. */
    public void copyModels(Cluster cluster, Location to) {
        List<Location> files =
                models().list().stream().filter(file -> !file.isHidden()).toList();
        if (!files.isEmpty()) {
            cluster.context()
                    .parallelize(files, Math.min(files.size(), cluster.slots()))
                    .foreach(file -> to.child(file.name()).write(file.read()));
        }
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

    /** Gathers one task's rows, and saves them now and then, and at its end. */
    public final class Writer implements AutoCloseable {
        private final StringBuilder pending = new StringBuilder();
        private long saved = System.nanoTime();

        public void add(Result result) {
            pending.append(Json.line(result)).append('\n');
            if (System.nanoTime() - saved
                    > (folder.isObjectStore() ? SAVE_TO_OBJECT_STORE_EVERY : SAVE_EVERY).toNanos()) {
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
