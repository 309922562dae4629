/** Spark: its session, and the solvers' sums as {@code treeAggregate}. */
@Internal
@NullMarked
package backstep.job.cluster;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
