package backstep.product.note;

import backstep.product.Event;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What a note does at one time, in this order: knock-in, coupon, autocall, the issuer's call, redemption.
 *
 * @param watched whether the knock-in barrier is looked at
 */
record NoteEvent(Event event, @Nullable Observation observation, boolean watched, boolean callable, boolean last)
        implements Serializable {}
