/** Heston's parameters, his formula for European options, and their fit to quotes. */
@Internal
@NullMarked
package backstep.market.heston;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
