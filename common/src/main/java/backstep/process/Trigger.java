package backstep.process;

import java.io.Serializable;

/**
 * A barrier on the worst or the best of the assets at one time, on one side of which a contract ends.
 *
 * @param levels by asset, in money
 * @param rank -1 where the worst asset decides, and 1 where the best does
 * @param ends 1 where the contract ends above the barrier, and -1 where below
 * @param flat whether what it then pays is the same at any spots on that side
 */
public record Trigger(double[] levels, int rank, int ends, boolean flat) implements Serializable {}
