package backstep.market;

/** The lowest or the highest that an asset trades at. */
public enum Extreme {
    LOW(-1, Kind.LOW, 1e12),
    HIGH(1, Kind.HIGH, 0);

    private final int sign;
    private final Kind kind;
    private final double unseen;

    Extreme(int sign, Kind kind, double unseen) {
        this.sign = sign;
        this.kind = kind;
        this.unseen = unseen;
    }

    public int sign() {
        return sign;
    }

    /** Of the market's rows. */
    public Kind kind() {
        return kind;
    }

    /** Its value before any level is seen. */
    public double unseen() {
        return unseen;
    }

    public double of(double a, double b) {
        return sign > 0 ? Math.max(a, b) : Math.min(a, b);
    }
}
