package backstep.product;

/** Who may end the trade early. */
public enum Right {
    NONE(0),
    /** Stops when holding on is worth less. A fitted rule understates the price. */
    HOLDER(1),
    /** Stops when holding on costs more. A fitted rule overstates the price. */
    ISSUER(-1);

    private final int sign;

    Right(int sign) {
        this.sign = sign;
    }

    /** The direction in which a better rule moves the price. */
    public int sign() {
        return sign;
    }

    public Outcome stop() {
        return this == ISSUER ? Outcome.CALL : Outcome.EXERCISE;
    }
}
