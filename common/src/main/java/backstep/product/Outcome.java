package backstep.product;

/** What can happen at an event. */
public enum Outcome {
    EXERCISE,
    CALL,
    AUTOCALL,
    COUPON,
    KNOCK_IN
}
