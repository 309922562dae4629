/** One trade and one method, from terms to a row of results. Exceptions become failed rows here and nowhere else. */
@Internal
@NullMarked
package backstep.pricing;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
