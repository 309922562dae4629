/** Products as scripts: a trade's script is lowered to graphs, which run on rows of paths and fold to numbers on a known one. */
@Internal
@NullMarked
package backstep.product.script;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
