package backstep.engine.paths;

import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.process.Shocks;
import java.io.Serializable;

/** A trade's random numbers: an independent stream for each purpose. */
public interface Randomness extends Serializable {
    Shocks stream(String purpose);

    static Randomness of(long seed, String tradeId) {
        return purpose -> Shocks.of(RandomKey.of(seed, tradeId, purpose));
    }

    /** The same Brownian paths on a {@link Grid#halved} grid, by bridging each step. */
    default Randomness bridged() {
        return purpose -> {
            Shocks whole = stream(purpose);
            Shocks middle = stream(purpose + " bridge");
            float[] scratch = Rows.row();
            return (k, out, block, step, asset) -> {
                whole.fill(k, out, block, step / 2, asset);
                middle.fill(k, scratch, block, step / 2, asset);
                k.combine(out, Math.sqrt(0.5), out, step % 2 == 0 ? Math.sqrt(0.5) : -Math.sqrt(0.5), scratch);
            };
        };
    }
}
