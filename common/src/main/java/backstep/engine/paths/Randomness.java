package backstep.engine.paths;

import backstep.math.kernel.RandomKey;
import backstep.process.Shocks;
import java.io.Serializable;

/** A trade's random numbers: an independent stream for each purpose. */
public interface Randomness extends Serializable {
    Shocks stream(String purpose);

    /** What picks the scramblings of a purpose's Sobol' points. */
    RandomKey scrambling(String purpose);

    static Randomness of(long seed, String tradeId) {
        return new Seeded(seed, tradeId);
    }

    /** Numbers that depend on the seed and the trade alone. */
    record Seeded(long seed, String tradeId) implements Randomness {
        @Override
        public Shocks stream(String purpose) {
            return Shocks.of(RandomKey.of(seed, tradeId, purpose));
        }

        @Override
        public RandomKey scrambling(String purpose) {
            return RandomKey.of(seed, tradeId, purpose + " scrambling");
        }
    }
}
