/** The settings of {@code conf/defaults.conf}, checked and typed. */
@Internal
@NullMarked
package backstep.settings;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
