/** The book: reading it, planning it by cost, and pricing it on Spark. */
@Internal
@NullMarked
package backstep.job.portfolio;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
