package backstep.job.portfolio;

import static java.util.Objects.requireNonNull;

import backstep.job.cluster.Cluster;
import backstep.support.Words;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.util.DoubleAccumulator;
import org.apache.spark.util.LongAccumulator;

/** Tells how many rows are done and how long the rest should take, going by the estimated costs so far. */
final class Progress implements AutoCloseable {
    private static final long QUIETEST_SECONDS = 60;

    /** Tasks add to these, and Spark merges them as each task ends. */
    final LongAccumulator rows;

    final DoubleAccumulator cost;

    private final AtomicLong driverRows = new AtomicLong();
    private final java.util.concurrent.atomic.DoubleAdder driverCost = new java.util.concurrent.atomic.DoubleAdder();
    private final List<Item> items;
    private final PrintWriter err;
    private final long start = System.nanoTime();
    private final Thread reporter = new Thread(this::watch, "backstep-progress");

    Progress(Cluster cluster, List<Item> items, PrintWriter err) {
        this.items = items;
        this.err = err;
        rows = cluster.context().sc().longAccumulator();
        cost = cluster.context().sc().doubleAccumulator();
        reporter.setDaemon(true);
        reporter.start();
    }

    void finishedOnDriver(Item item) {
        driverRows.incrementAndGet();
        driverCost.add(item.seconds());
    }

    /** Reports thin out as a run goes on, so that a night's log stays short. */
    private void watch() {
        TreeMap<Double, Double> history = new TreeMap<>(Map.of(0.0, 0.0));
        try {
            while (true) {
                TimeUnit.SECONDS.sleep(Math.min(QUIETEST_SECONDS, 2 + (long) elapsed() / 10));
                double done = cost.sum() + driverCost.sum();
                history.put(elapsed(), done);
                // The start is slow while the JIT compiles, so the pace is that of the later half of the run so far.
                Map.Entry<Double, Double> half = requireNonNull(history.floorEntry(elapsed() / 2));
                double pace = (done - half.getValue()) / (elapsed() - half.getKey());
                String left = pace > 0
                        ? ", about " + duration(Math.max(1, (Plan.seconds(items) - done) / pace)) + " left"
                        : "";
                err.println("priced " + Words.count(Math.min(items.size(), rows.sum() + driverRows.get())) + " of "
                        + Words.count(items.size()) + " rows in " + duration(elapsed()) + left);
            }
        } catch (InterruptedException finished) {
            Thread.currentThread().interrupt();
        }
    }

    private double elapsed() {
        return (System.nanoTime() - start) / 1e9;
    }

    private static String duration(double seconds) {
        return seconds < 120
                ? Math.round(seconds) + " s"
                : seconds < 7200 ? Math.round(seconds / 60) + " min" : Words.number(seconds / 3600, 2) + " h";
    }

    @Override
    public void close() {
        reporter.interrupt();
        err.println("finished " + Words.count(Math.min(items.size(), rows.sum() + driverRows.get())) + " of "
                + Words.count(items.size()) + " rows in " + duration(elapsed()));
    }
}
