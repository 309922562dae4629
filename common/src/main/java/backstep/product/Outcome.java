package backstep.product;

/** What can happen at an event. */
public enum Outcome {
    EXERCISE,
    CALL,
    AUTOCALL,
    COUPON,
    KNOCK_IN,
    /** A script pays something. */
    PAY,
    /** A script ends the trade. */
    STOP
}
