/** A smooth implied surface with no arbitrage, fitted to one name's quotes, and its local volatility. */
@Internal
@NullMarked
package backstep.market.surface;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
