package backstep.product.script;

import backstep.market.Time;
import java.io.Serializable;
import java.util.List;

/**
 * A time at which a script runs.
 *
 * @param indexes by block: the number of this date in its schedule, from 1, or 0 where the block does not run
 * @param strikes whether a trade that starts later takes its initial levels from these spots, or starts its extremes or its interest there
 * @param routine whether only very frequent schedules fall on it
 */
record ScriptDate(Time time, List<Integer> indexes, boolean strikes, boolean routine, boolean last)
        implements Serializable {}
