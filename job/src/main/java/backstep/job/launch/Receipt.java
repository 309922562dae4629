package backstep.job.launch;

import backstep.job.storage.Json;
import backstep.job.storage.Location;
import backstep.support.Unusable;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/**
 * What a driver in cluster deploy mode leaves in its output folder for submit.sh. No cluster manager hands back its exit
 * status or what it printed.
 */
public record Receipt(int status, String out, String err) {
    /** The job's last argument, followed by where to leave it. */
    public static final String LEAVE = "--leave-receipt=";

    /** The only argument of the process that picks it up. */
    public static final String COLLECT = "--collect-receipt=";

    /** That process adds this to the job's status, to tell it from a failure of its own. */
    static final int COLLECTED = 64;

    /** Returns whether it was left. */
    public boolean leave(String path) {
        try {
            Location.of(path).write(Json.pretty(this));
            return true;
        } catch (Unusable | UncheckedIOException e) {
            System.err.println("warning: submit.sh cannot be told the exit status: " + e.getMessage());
            return false;
        }
    }

    /** Prints and removes a receipt, and returns the status for this process to exit with. */
    public static int collect(String path, PrintWriter out, PrintWriter err) {
        try {
            Location file = Location.of(path);
            if (!file.exists()) {
                return 1;
            }
            Receipt receipt = Json.parse(new String(file.read(), StandardCharsets.UTF_8), Receipt.class);
            err.append(receipt.err()).flush();
            out.append(receipt.out()).flush();
            file.delete();
            file.parent().deleteIfEmpty();
            return COLLECTED + receipt.status();
        } catch (Unusable | UncheckedIOException e) {
            err.println("warning: cannot read the driver's exit status: " + e.getMessage());
            return 1;
        }
    }
}
