/** What every product's terms share: the trade around them, schedules, calendars, and views of several assets. */
@Internal
@NullMarked
package backstep.product;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
