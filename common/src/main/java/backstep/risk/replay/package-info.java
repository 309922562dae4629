/** Paths that are valued many times over on the same random numbers, with no hedge. */
@Internal
@NullMarked
package backstep.risk.replay;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
