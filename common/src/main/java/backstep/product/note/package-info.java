/** Worst-of notes with contingent coupons, a knock-in put, an autocall and an issuer's call. */
@Internal
@NullMarked
package backstep.product.note;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
