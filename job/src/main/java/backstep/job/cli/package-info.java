/** The commands, their options and their exit codes. */
@Internal
@NullMarked
package backstep.job.cli;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
