package backstep.math.graph;

/** Which values a quantity takes, from the narrowest kind to the widest. */
public enum Grain {
    /** 0 or 1, or a chance where conditions are smoothed. */
    BINARY,
    /** It moves only in jumps, as a count does, so it may well be exactly on a threshold. */
    DISCRETE,
    /** It moves with the spots. */
    SMOOTH;

    public Grain or(Grain other) {
        return compareTo(other) >= 0 ? this : other;
    }

    public static Grain of(double constant) {
        return constant == 0 || constant == 1 ? BINARY : DISCRETE;
    }
}
