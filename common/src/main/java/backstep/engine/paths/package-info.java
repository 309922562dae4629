/** One block of paths: simulated forward onto a tape, and valued by the paper's backward recursion. */
@Internal
@NullMarked
package backstep.engine.paths;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
