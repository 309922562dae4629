/** Finite differences on up to three assets. */
@Internal
@NullMarked
package backstep.engine.pde;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
