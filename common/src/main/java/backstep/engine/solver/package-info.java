/** The pricing methods. They know a contract and a model, and never a product. */
@Internal
@NullMarked
package backstep.engine.solver;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
