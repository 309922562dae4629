package backstep.job.output;

import backstep.job.storage.Location;
import backstep.support.Unusable;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Keeps two jobs out of one folder without any atomic operation. Each job writes a claim and then looks for others, so
 * of two that overlap at least one sees the other. A claim lapses when its process is gone, or, from another host, when
 * it is no longer renewed.
 */
final class FolderLock implements AutoCloseable {
    private static final long RENEW_SECONDS = 10;
    private static final long LAPSE_MILLIS = 60_000;
    private static final int TRIES = 3;

    private final Location claim;
    private final ScheduledExecutorService renewer = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "backstep-lock");
        thread.setDaemon(true);
        return thread;
    });

    private FolderLock(Location claim) {
        this.claim = claim;
    }

    /** A claim is named host~process~nonce, so that there is nothing to read half-written. */
    static FolderLock acquire(Location claims, Location folder) {
        Location claim = claims.child(host() + "~" + ProcessHandle.current().pid() + "~" + UUID.randomUUID());
        for (int attempt = 1; ; attempt++) {
            claim.writeInPlace(new byte[0]);
            long now = claim.modified();
            List<Location> others = claims.list().stream()
                    .filter(other -> !other.name().equals(claim.name()))
                    .toList();
            Optional<Location> rival =
                    others.stream().filter(other -> isLive(other, now)).findFirst();
            if (rival.isEmpty()) {
                others.forEach(Location::delete);
                return new FolderLock(claim).renewing();
            }
            claim.delete();
            if (attempt == TRIES) {
                String[] owner = rival.get().name().split("~", -1);
                throw new Unusable("another job is writing to " + folder + " (process " + owner[1] + " on " + owner[0]
                        + "); if it has died, its claim lapses within a minute");
            }
            java.util.concurrent.locks.LockSupport.parkNanos(
                    java.util.concurrent.ThreadLocalRandom.current().nextLong(300_000_000));
        }
    }

    private static boolean isLive(Location claim, long now) {
        String[] owner = claim.name().split("~", -1);
        try {
            if (owner.length != 3 || now - claim.modified() > LAPSE_MILLIS) {
                return false;
            }
            // A process that has died and not been reaped still exists, but has no command line.
            return !owner[0].equals(host())
                    || ProcessHandle.of(Long.parseLong(owner[1]))
                            .flatMap(process -> process.info().commandLine())
                            .isPresent();
        } catch (UncheckedIOException | NumberFormatException withdrawn) {
            return false;
        }
    }

    private static String host() {
        String name = ManagementFactory.getRuntimeMXBean().getName();
        return name.substring(name.indexOf('@') + 1).replaceAll("[^A-Za-z0-9.-]", "-");
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until close(), and never throws.
    private FolderLock renewing() {
        renewer.scheduleWithFixedDelay(this::renew, RENEW_SECONDS, RENEW_SECONDS, TimeUnit.SECONDS);
        return this;
    }

    private synchronized void renew() {
        try {
            if (claim.exists()) {
                claim.writeInPlace(new byte[0]);
            }
        } catch (UncheckedIOException e) {
            System.err.println("warning: could not renew the claim on the output folder: " + e.getMessage());
        }
    }

    /** A job that was silent for too long may have lost the folder to another. */
    void requireHeld() {
        if (!claim.exists()) {
            throw new IllegalStateException("another job has taken over the output folder");
        }
    }

    @Override
    public synchronized void close() {
        renewer.shutdown();
        claim.delete();
    }
}
