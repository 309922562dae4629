/** The run folder: its lock, checkpoints, Parquet tables and record, and how a finished run replaces an earlier one. */
@Internal
@NullMarked
package backstep.job.output;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
