package backstep.job.hedge;

import backstep.risk.HedgeRatios;
import java.io.Serializable;

/** One trade's market at one time. */
record SpotState(String id, double time, HedgeRatios.State state) implements Serializable {}
