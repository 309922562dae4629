/** Least squares from normal equations that may be singular. */
@Internal
@NullMarked
package backstep.math.regression;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
