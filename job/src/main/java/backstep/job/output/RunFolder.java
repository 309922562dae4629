package backstep.job.output;

import backstep.job.storage.Json;
import backstep.job.storage.Location;
import backstep.support.Unusable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An output folder, held by one job. Work in progress lives in {@code _backstep/}. Results are staged there, and moved in
 * file by file while the earlier run's files wait in {@code previous/}, so that a failure at any point can be undone.
 * Only files that a run's record lists are ever replaced: anything else in the folder is the user's.
 */
public final class RunFolder implements AutoCloseable {
    private static final String WORK = "_backstep";
    private static final String CLAIMS = "claims";
    private static final String STAGING = "staging-";
    private static final Pattern RUN_FILE = Pattern.compile("([a-z]+/)?\\w[\\w.-]*");

    /** The commands whose runs may replace each other. */
    private static final Set<String> PRICING = Set.of("price", "explain", "exposure");

    private final Location root;
    private final Location work;
    private final Location previous;
    /** The new run's record, kept here from when the earlier run is set aside until the new one is whole. */
    private final Location incoming;

    private final Location staging;
    private final FolderLock lock;

    private RunFolder(Location root) {
        this.root = root;
        work = root.child(WORK);
        previous = work.child("previous");
        incoming = work.child("incoming");
        staging = work.child(STAGING + UUID.randomUUID());
        lock = FolderLock.acquire(work.child(CLAIMS), root);
    }

    /** Takes the folder, which shows that it can be written, or refuses it. */
    public static RunFolder open(Location root, String command, boolean overwrite) {
        RunFolder folder;
        try {
            requireOurs(root, command, overwrite);
            folder = new RunFolder(root);
        } catch (UncheckedIOException e) {
            throw new Unusable("cannot write to the output folder " + root + " (" + e.getMessage() + ")", e);
        }
        try {
            folder.restore();
            requireOurs(root, command, overwrite);
            return folder;
        } catch (RuntimeException e) {
            folder.close();
            throw e;
        }
    }

    private static void requireOurs(Location root, String command, boolean overwrite) {
        if (root.exists() && !root.isFolder()) {
            throw new Unusable("the output " + root + " is a file, not a folder");
        }
        if (root.child(RunRecord.FILE).exists()) {
            String earlier = RunRecord.read(root).command();
            if (!earlier.equals(command) && !PRICING.containsAll(List.of(earlier, command))) {
                throw new Unusable(root + " holds a " + earlier + " run, which a " + command
                        + " run does not replace: choose another --out");
            }
            if (!overwrite) {
                throw new Unusable(root + " holds a finished run: add --overwrite to replace it");
            }
        } else if (!root.child(WORK).exists()
                && root.list().stream().anyMatch(entry -> !entry.name().startsWith("."))) {
            throw new Unusable(root + " is not empty and is not a Backstep run: choose a new or empty folder");
        }
    }

    public Location staging() {
        return staging;
    }

    public Checkpoints checkpoints(RunRecord.Opening opening) {
        return Checkpoints.open(work, opening.identity());
    }

    /** Moves the staged files in, and then the record, with their names added to it. */
    public void publish(RunRecord run) {
        lock.requireHeld();
        List<String> staged = visible(staging)
                .flatMap(entry -> entry.isFolder()
                        ? visible(entry).map(file -> entry.name() + "/" + file.name())
                        : Stream.of(entry.name()))
                .toList();
        try {
            List<String> earlier = files(root);
            move(List.of(RunRecord.FILE), root, previous);
            move(earlier, root, previous);
            for (String file : staged) {
                if (root.child(file).exists()) {
                    throw new IllegalStateException(root.child(file)
                            + " is in the way, and no run wrote it: move it, and run the same command again");
                }
            }
            incoming.child(RunRecord.FILE).write(Json.pretty(run.with(staged)));
            move(staged, staging, root);
            move(List.of(RunRecord.FILE), incoming, root);
        } catch (RuntimeException e) {
            restore();
            throw e;
        }
        Checkpoints.discardAll(work);
        work.list().stream().filter(entry -> !entry.name().equals(CLAIMS)).forEach(Location::delete);
    }

    /** Undoes a publication that did not reach its record. It can itself be interrupted and run again. */
    private void restore() {
        if (!root.child(RunRecord.FILE).exists()) {
            move(files(incoming), root, staging);
            incoming.delete();
            move(files(previous), previous, root);
            move(List.of(RunRecord.FILE), previous, root);
        }
        work.list().stream()
                .filter(entry -> entry.name().startsWith(STAGING)
                        || List.of(previous.name(), incoming.name()).contains(entry.name()))
                .forEach(Location::delete);
    }

    /** What the record in a folder lists, if there is one. */
    private static List<String> files(Location folder) {
        return folder.child(RunRecord.FILE).exists()
                ? RunRecord.read(folder).files().stream()
                        .filter(file -> RUN_FILE.matcher(file).matches())
                        .toList()
                : List.of();
    }

    private static Stream<Location> visible(Location folder) {
        return folder.list().stream().filter(entry -> !entry.isHidden());
    }

    /** Moves those of the files that exist, and removes the folders that this leaves empty. */
    private static void move(List<String> files, Location from, Location to) {
        files.stream()
                .filter(file -> from.child(file).exists())
                .forEach(file -> from.child(file).moveTo(to.child(file)));
        files.stream()
                .filter(file -> file.contains("/"))
                .map(file -> file.substring(0, file.indexOf('/')))
                .distinct()
                .forEach(folder -> from.child(folder).deleteIfEmpty());
    }

    @Override
    public void close() {
        staging.delete();
        lock.close();
        work.child(CLAIMS).deleteIfEmpty();
        work.deleteIfEmpty();
    }
}
