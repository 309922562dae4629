/** The text of a payoff script, read into a tree and checked as far as it can be without a trade. */
@Internal
@NullMarked
package backstep.product.script.syntax;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
