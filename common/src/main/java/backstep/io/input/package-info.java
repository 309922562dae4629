/** Rows into trades, markets and scenarios. A reader returns what is good, and a fault with its place for what is not. */
@Internal
@NullMarked
package backstep.io.input;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
