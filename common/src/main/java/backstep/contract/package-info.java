/** A trade as the solvers see it: events, cash, path state, a right to stop, and features. No product is named here. */
@Internal
@NullMarked
package backstep.contract;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
