/** Finite differences in the spot and its variance, and the leverage function that they fit. */
@Internal
@NullMarked
package backstep.process.variance;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
