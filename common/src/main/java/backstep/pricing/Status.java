package backstep.pricing;

/** What became of a row. */
public enum Status {
    OK,
    EXPIRED,
    FAILED
}
