/** Heston's parameters, his formula for European options, and their fit to quotes. */
@NullMarked
package backstep.market.heston;

import org.jspecify.annotations.NullMarked;
