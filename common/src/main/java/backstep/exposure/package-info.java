/** Each trade's values on future dates, their sums over a netting set's common paths, and its exposure. */
@Internal
@NullMarked
package backstep.exposure;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
