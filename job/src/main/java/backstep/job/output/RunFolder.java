package backstep.job.output;

import backstep.job.storage.Json;
import backstep.job.storage.Location;
import backstep.support.Unusable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.UUID;

/**
 * An output folder, held by one job. Work in progress lives in {@code _backstep/}. Results are staged there, and moved in
 * file by file while the earlier run's files wait in {@code previous/}, so that a failure at any point can be undone.
 */
public final class RunFolder implements AutoCloseable {
    /** All that a run may replace. Anything else in the folder is the user's. */
    private static final List<String> OUTPUTS = List.of(
            "prices",
            "greeks",
            "scenarios",
            "events",
            "training",
            "models",
            "hedges",
            "benchmark",
            "bias",
            "report.html");

    private static final String WORK = "_backstep";
    /** In {@code previous/}: the earlier run is all there, so what is in the folder itself is the new one's. */
    private static final String SET_ASIDE = "_complete";

    private final Location root;
    private final Location work;
    private final Location previous;
    private final Location staging;
    private final FolderLock lock;

    private RunFolder(Location root) {
        this.root = root;
        work = root.child(WORK);
        previous = work.child("previous");
        staging = work.child("staging-" + UUID.randomUUID());
        lock = FolderLock.acquire(work.child("claims"), root);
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
            if (!earlier.equals(command)) {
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

    /** Moves the staged outputs in, and then writes the record. */
    public void publish(RunRecord run) {
        lock.requireHeld();
        try {
            move(root.child(RunRecord.FILE), previous.child(RunRecord.FILE));
            OUTPUTS.forEach(name -> move(root.child(name), previous.child(name)));
            previous.child(SET_ASIDE).writeInPlace(new byte[0]);
            for (String name : OUTPUTS) {
                Location staged = staging.child(name);
                staged.list().stream().filter(Location::isHidden).forEach(Location::delete);
                move(staged, root.child(name));
            }
            root.child(RunRecord.FILE).write(Json.pretty(run));
        } catch (RuntimeException e) {
            restore();
            throw e;
        }
        work.list().stream().filter(entry -> !entry.name().equals("claims")).forEach(Location::delete);
    }

    /** Undoes a publication that did not reach its record. It can itself be interrupted and run again. */
    private void restore() {
        if (!root.child(RunRecord.FILE).exists()) {
            if (previous.child(SET_ASIDE).exists()) {
                OUTPUTS.forEach(name -> root.child(name).delete());
                previous.child(SET_ASIDE).delete();
            }
            OUTPUTS.forEach(name -> move(previous.child(name), root.child(name)));
            move(previous.child(RunRecord.FILE), root.child(RunRecord.FILE));
        }
        previous.delete();
        work.list().stream()
                .filter(entry -> entry.name().startsWith("staging-"))
                .forEach(Location::delete);
    }

    private static void move(Location from, Location to) {
        if (from.isFolder()) {
            from.list().forEach(entry -> move(entry, to.child(entry.name())));
            from.deleteIfEmpty();
        } else if (from.exists()) {
            from.moveTo(to);
        }
    }

    @Override
    public void close() {
        staging.delete();
        lock.close();
        work.child("claims").deleteIfEmpty();
        work.deleteIfEmpty();
    }
}
