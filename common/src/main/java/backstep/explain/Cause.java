package backstep.explain;

import backstep.market.Kind;

/** What moves a value, in the order in which they are applied. */
public enum Cause {
    REMOVED,
    AMENDED,
    CASH,
    TIME,
    SPOT,
    FX,
    VOL,
    RATE,
    DIVIDEND,
    CORRELATION,
    CREDIT,
    NEW,
    NOISE;

    /** Time brings the day's fixings, holidays and splits with it. */
    static Cause of(Kind kind) {
        return switch (kind) {
            case FIXING, LOW, HIGH, HOLIDAY, SPLIT -> TIME;
            case FX -> FX;
            case SPOT -> SPOT;
            case VOL, HESTON, HULL_WHITE, FORWARD_VOL, SWAPTION_VOL -> VOL;
            case RATE, DISCOUNT_FACTOR -> RATE;
            case DIVIDEND_YIELD, DIVIDEND_CASH, DIVIDEND_FRACTION -> DIVIDEND;
            case CORRELATION -> CORRELATION;
            case CREDIT_SPREAD, DEFAULT_DROP, RECOVERY -> CREDIT;
        };
    }
}
