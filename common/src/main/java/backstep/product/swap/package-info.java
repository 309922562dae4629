/** Swaps of a fixed rate for the overnight one, and options to enter them. */
@Internal
@NullMarked
package backstep.product.swap;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
