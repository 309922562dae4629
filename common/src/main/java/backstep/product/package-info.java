/** A trade as the engines see it, and what all term sheets share: events, cash, rights, schedules and calendars. */
@Internal
@NullMarked
package backstep.product;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
