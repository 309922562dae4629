/** Hedge ratios from a run's saved networks, scored across the cluster by dl4j-spark. */
@Internal
@NullMarked
package backstep.job.hedge;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
