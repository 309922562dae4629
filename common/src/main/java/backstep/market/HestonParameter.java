package backstep.market;

import backstep.support.Words;

/** A parameter of dv = kappa (theta - v) dt + xi sqrt(v) dW, where dW has the correlation rho with the asset's own motion. */
public enum HestonParameter {
    V0,
    KAPPA,
    THETA,
    XI,
    RHO;

    private static final double MOST_VARIANCE = 4;
    private static final double LEAST_VARIANCE = 1e-6;
    private static final double MOST_KAPPA = 100;
    private static final double MOST_XI = 10;

    public boolean isVariance() {
        return this == V0 || this == THETA;
    }

    /** Why it cannot have this value, or else empty. */
    public String fault(double value) {
        return switch (this) {
            case V0, THETA ->
                within(value, LEAST_VARIANCE, MOST_VARIANCE, ": a volatility of 20% is a variance of 0.04");
            case KAPPA -> within(value, 0, MOST_KAPPA, "");
            case XI -> within(value, 0, MOST_XI, ": write 70% as 0.7");
            case RHO -> within(value, -1, 1, ": write -70% as -0.7");
        };
    }

    private String within(double value, double least, double most, String hint) {
        return value >= least && value <= most
                ? ""
                : "cannot be " + Words.lower(this) + ", which is from " + Words.number(least) + " to "
                        + Words.number(most) + hint;
    }
}
