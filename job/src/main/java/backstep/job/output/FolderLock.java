package backstep.job.output;

import backstep.job.storage.Location;
import backstep.support.Unusable;
import java.io.FileNotFoundException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps two jobs out of one folder without any atomic operation. Each job writes a claim and then looks for others, so
 * of two that overlap at least one sees the other. A claim lapses when its process is gone, or, where that cannot be seen, when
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

    /** Waits for a claim that may be a dead job's until it lapses, or until it shows itself alive by being renewed. */
    static FolderLock acquire(Location claims, Location folder) {
        Claimant self = Claimant.self();
        Map<String, Long> firstSeen = new HashMap<>();
        long start = System.nanoTime();
        boolean waiting = false;
        for (int attempt = 1; ; attempt++) {
            // Each try has a new name, so that two jobs which are both trying never take each other for renewed.
            Location claim = claims.child(self.newClaim());
            claim.writeInPlace(new byte[0]);
            long now = claim.modified();
            List<Location> others = claims.list().stream()
                    .filter(other -> !other.name().equals(claim.name()))
                    .toList();
            Optional<Rival> found = others.stream()
                    .flatMap(other -> rival(other, self, now).stream())
                    .findFirst();
            if (found.isEmpty()) {
                others.forEach(Location::delete);
                return new FolderLock(claim).renewing();
            }
            claim.delete();
            Rival rival = found.get();
            boolean inSight = self.canSee(rival.owner());
            if ((inSight && attempt >= TRIES)
                    || rival.renewed() > firstSeen.computeIfAbsent(rival.claim(), name -> rival.renewed())
                    || TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) > 2 * LAPSE_MILLIS) {
                throw new Unusable("another job is writing to " + folder + " (" + rival.owner() + ")");
            }
            if (!inSight && !waiting) {
                System.err.println("waiting up to a minute to see whether " + rival.owner() + " still holds " + folder);
                waiting = true;
            }
            LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(inSight ? 300_000_000 : 2_000_000_000));
        }
    }

    private record Rival(String claim, Claimant owner, long renewed) {}

    /** Empty for a claim that has lapsed. Times are the file system's own, so the hosts' clocks need not agree. */
    private static Optional<Rival> rival(Location claim, Claimant self, long now) {
        try {
            return Claimant.of(claim.name())
                    .filter(owner -> !self.canSee(owner) || owner.isRunning())
                    .map(owner -> new Rival(claim.name(), owner, claim.modified()))
                    .filter(rival -> now - rival.renewed() <= LAPSE_MILLIS);
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof FileNotFoundException) {
                return Optional.empty();
            }
            throw e;
        }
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
