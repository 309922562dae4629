/** Options on a basket, a geometric mean, the best or worst asset, or a payoff of the caller's own. */
@Internal
@NullMarked
package backstep.product.option;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
