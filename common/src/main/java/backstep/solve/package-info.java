/** From a row to its price, and from a price to one number of the row. */
@Internal
@NullMarked
package backstep.solve;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
