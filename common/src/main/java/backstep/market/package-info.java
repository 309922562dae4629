/** Quotes as the market file gives them, and the curves, surfaces and shifts made from them. */
@Internal
@NullMarked
package backstep.market;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
