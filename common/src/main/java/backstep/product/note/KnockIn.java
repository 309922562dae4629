package backstep.product.note;

import java.io.Serializable;

/** Once the worst performance is at or below the barrier, maturity pays 1 - gearing x (strike - worst)+, or at least 0. */
public record KnockIn(double barrier, Watch watch, double strike, double gearing) implements Serializable {
    /** Before the floor. */
    public double loss(double worst) {
        return gearing * Math.max(strike - worst, 0);
    }
}
