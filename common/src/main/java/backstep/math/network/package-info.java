/** Small dense networks with rectified hidden layers, their gradients, and Adam. */
@Internal
@NullMarked
package backstep.math.network;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
