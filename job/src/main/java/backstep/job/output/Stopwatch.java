package backstep.job.output;

import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.Map;

/** Times the stages of a run, for its record. */
public final class Stopwatch {
    private final Map<String, Double> laps = new HashMap<>();
    private long last = System.currentTimeMillis();

    public void lap(String stage) {
        long now = System.currentTimeMillis();
        laps.put(stage, (now - last) / 1e3);
        last = now;
    }

    /** The stages so far, and the total since the JVM started. */
    public Map<String, Double> laps() {
        Map<String, Double> all = new HashMap<>(laps);
        all.put("total", ManagementFactory.getRuntimeMXBean().getUptime() / 1e3);
        return all;
    }
}
