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
    FIXING,
    /** It is read as the zero rate that gives it, so a market holds none. */
    DISCOUNT_FACTOR,
    HOLIDAY,
    SPLIT,
    CREDIT_SPREAD,
    DEFAULT_DROP,
    HESTON,
    FX,
    /** An asset's extremes on a day. */
    LOW,
    HIGH,
    /** The share of an exposure that is got back when a name defaults. */
    RECOVERY
}
