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
    RECOVERY,
    /** The parameters of a rate's model, and the normal volatilities that they may be fitted to. */
    HULL_WHITE,
    FORWARD_VOL,
    SWAPTION_VOL;

    /** Whether it gives a rate its volatility. */
    public boolean isOfRateModel() {
        return this == HULL_WHITE || this == FORWARD_VOL || this == SWAPTION_VOL;
    }
}
