/** The seam between solvers and machines: sums over chunks of paths, which a loop or a cluster can answer alike. */
@Internal
@NullMarked
package backstep.work;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
