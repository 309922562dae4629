package backstep.support;

import java.io.Serializable;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/** The moment at which a trade is given up. Solvers check it between blocks of work. */
public record Deadline(long epochMillis, Duration limit) implements Serializable {
    public static Deadline after(Duration limit) {
        return new Deadline(System.currentTimeMillis() + limit.toMillis(), limit);
    }

    public void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the pricing was interrupted");
        }
        if (System.currentTimeMillis() > epochMillis) {
            throw new Refusal("ran past the time limit of " + Words.number(limit.toMillis() / 1e3)
                    + " s: raise job.time-limit or --tolerance");
        }
    }
}
