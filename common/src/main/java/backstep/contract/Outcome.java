package backstep.contract;

/** What can happen at an event. */
public enum Outcome {
    EXERCISE,
    CALL,
    AUTOCALL,
    COUPON,
    KNOCK_IN
}
