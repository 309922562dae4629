/** What is fitted for a contract: the regression's basis, and the hedge's features and instruments. */
@Internal
@NullMarked
package backstep.engine.approximation;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
