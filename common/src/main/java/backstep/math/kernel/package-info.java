/**
 * The hot loops. Everything works on rows: arrays with one float for each of a block's paths. The vector and the
 * plain engine do the same operations in the same order, so they give the same bits.
 */
@Internal
@NullMarked
package backstep.math.kernel;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
