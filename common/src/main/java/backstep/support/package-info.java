/** What every layer needs: refusals, deadlines and the wording of messages. */
@Internal
@NullMarked
package backstep.support;

import org.jspecify.annotations.NullMarked;
