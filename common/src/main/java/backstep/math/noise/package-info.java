/** Brownian motions by name and time, from independent normals or from Sobol' points. They know of no market and no trade. */
@Internal
@NullMarked
package backstep.math.noise;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
