/** Why a trade's value moved from one night to the next. */
@Internal
@NullMarked
package backstep.explain;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
