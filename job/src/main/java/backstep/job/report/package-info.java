/** What a reader sees: the table at the end of a run, and the self-contained page. */
@Internal
@NullMarked
package backstep.job.report;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
