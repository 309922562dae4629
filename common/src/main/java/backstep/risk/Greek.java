package backstep.risk;

import java.io.Serializable;

/** A plain derivative of the price, per 1.00 of its factor. Factors that do not apply are empty. */
public record Greek(Type type, String factor, String factor2, double value, double error) implements Serializable {
    public enum Type {
        DELTA,
        GAMMA,
        VEGA,
        RHO,
        DIVIDEND,
        CORRELATION,
        THETA
    }
}
