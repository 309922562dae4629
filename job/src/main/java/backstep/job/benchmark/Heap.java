package backstep.job.benchmark;

import backstep.job.cluster.Cluster;
import backstep.math.sampling.Workers;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.Collections;
import java.util.stream.Stream;

/** The peak use of the executors' heaps, garbage included. A few tasks for each core reach them all, in practice. */
record Heap(Cluster cluster) {
    void reset() {
        onExecutors(() -> {
            System.gc();
            pools().forEach(MemoryPoolMXBean::resetPeakUsage);
            return 0L;
        });
    }

    /** Of the executor that used most, since the reset. */
    double peakMegabytes() {
        return onExecutors(() ->
                        pools().mapToLong(pool -> pool.getPeakUsage().getUsed()).sum())
                / 1e6;
    }

    private long onExecutors(Workers.Job<Long> probe) {
        return Collections.max(cluster.workers()
                .each(Collections.nCopies(cluster.context().isLocal() ? 1 : 2 * cluster.slots(), probe)));
    }

    private static Stream<MemoryPoolMXBean> pools() {
        return ManagementFactory.getMemoryPoolMXBeans().stream().filter(pool -> pool.getType() == MemoryType.HEAP);
    }
}
