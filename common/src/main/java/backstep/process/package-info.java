/** The law of one trade's assets under its currency's measure, and the steps that simulate it. */
@Internal
@NullMarked
package backstep.process;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
