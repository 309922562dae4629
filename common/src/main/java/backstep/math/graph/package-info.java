/** Formulas as graphs of simple operations: built with constants folded, differentiated, and run on rows. */
@Internal
@NullMarked
package backstep.math.graph;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
