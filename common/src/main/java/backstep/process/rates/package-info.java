/** Models of a moving interest rate: their laws, their fits to swaptions, their steps and their bonds. */
@Internal
@NullMarked
package backstep.process.rates;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
