/** Files at any Hadoop URI: reading tables, and writing small files whole. */
@Internal
@NullMarked
package backstep.job.storage;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
