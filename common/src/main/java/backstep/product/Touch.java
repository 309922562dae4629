package backstep.product;

import backstep.market.Extreme;
import java.io.Serializable;

/** A level, in money, that may change a contract's state as soon as an asset trades at it. */
public record Touch(Extreme side, int asset, double level) implements Serializable {
    /** A level that has just passed it. */
    public double beyond() {
        return level * (1 + 1e-6 * side.sign());
    }
}
