/** What a desk needs beyond a price: bounds, Greeks, scenarios and hedge ratios. */
@Internal
@NullMarked
package backstep.risk;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
