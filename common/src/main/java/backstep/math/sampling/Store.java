package backstep.math.sampling;

import java.io.Serializable;

/**
 * A range of chunks that is kept between questions. What it keeps is only a cache: a new store gives the same answers,
 * so a lost one is simply made again.
 */
public interface Store<Q> extends AutoCloseable {
    ExactSum answer(Q question);

    @Override
    void close();

    /** Makes the store of a range. */
    interface Recipe<Q> extends Serializable {
        Store<Q> open(int from, int to);
    }
}
