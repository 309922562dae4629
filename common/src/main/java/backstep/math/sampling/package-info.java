/** The seam between solvers and machines: sums over chunks of paths, which a loop or a cluster can answer alike. */
@Internal
@NullMarked
package backstep.math.sampling;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
