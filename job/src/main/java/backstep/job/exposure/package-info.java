/** Netting sets' exposures, from the future values that the price job learnt. */
@Internal
@NullMarked
package backstep.job.exposure;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
