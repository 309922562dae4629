package backstep.market;

/** What a row of the market quotes. */
public enum Kind {
    SPOT,
    RATE,
    DIVIDEND_YIELD,
    DIVIDEND_CASH,
    DIVIDEND_FRACTION,
    VOL,
    CORRELATION,
    FIXING
}
