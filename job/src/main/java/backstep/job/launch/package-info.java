/** What submit.sh does before a driver starts, and after one has run on a cluster. */
@Internal
@NullMarked
package backstep.job.launch;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
