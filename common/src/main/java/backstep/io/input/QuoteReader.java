package backstep.io.input;

import backstep.io.table.Cells;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.market.HestonParameter;
import backstep.market.Kind;
import backstep.market.Quote;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.product.Holidays;
import backstep.settings.Settings;
import backstep.support.Refusal;
import backstep.support.Words;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Reads the cells of one market row, by its kind. Faults are left with the cells.
 *
 * @param spots by asset, for strikes in percent
 * @param currencies those with a curve, whose fixings are overnight rates
 */
record QuoteReader(Cells cells, Settings.InputChoices choices, Map<String, Double> spots, Set<String> currencies) {
    /** Vendors fill a surface's gaps with zero, or with a number next to it. */
    private static final double PLACEHOLDER = 0.001;

    /** Why a row that is well formed takes no part in the market. */
    enum Unused {
        EXPIRED("has expired"),
        PLACEHOLDER("is under 0.1 of a volatility point, as a vendor's placeholder is"),
        FUTURE_SPLIT("is a split after the valuation date, which changes no value");

        final String reason;

        Unused(String reason) {
            this.reason = reason;
        }
    }

    /**
     * It notes no fault: a cell that cannot be read is left to {@link #read}.
     *
     * @param lively the names with an ordinary volatility. A pegged currency's pillars are tiny, and are meant.
     */
    static Optional<Unused> unused(Kind kind, Row row, LocalDate asOf, Set<String> lively) {
        if ((kind != Kind.VOL && kind != Kind.SPLIT && kind != Kind.SWAPTION_VOL) || row.damage() != null) {
            return Optional.empty();
        }
        Cells cells = new Cells(row, asOf);
        return cells.optional("date", text -> Optional.of(cells.time(text)), Optional.<Time>empty())
                .map(time -> {
                    if (kind == Kind.SPLIT) {
                        return time.isFuture() && time.dated() ? Unused.FUTURE_SPLIT : null;
                    }
                    if (!time.isFuture()) {
                        return Unused.EXPIRED;
                    }
                    boolean tiny = kind == Kind.VOL && cells.optional("value", cells::number, 1.0) < PLACEHOLDER;
                    return tiny && (cells.has("strike") || lively.contains(row.text("name")))
                            ? Unused.PLACEHOLDER
                            : null;
                });
    }

    Quote read(Kind kind, String name, String place) {
        String name2 = switch (kind) {
            case CORRELATION, DEFAULT_DROP -> cells.required("name2", text -> text, "");
            case SPOT -> cells.optional("name2", text -> text, "");
            case HESTON -> cells.required("name2", text -> Words.lower(Words.choice(HestonParameter.class, text)), "");
            default -> "";
        };
        Function<String, Optional<Time>> date = text -> Optional.of(time(kind, text));
        Optional<Time> time = switch (kind) {
            case FIXING, LOW, HIGH, DIVIDEND_CASH, DIVIDEND_FRACTION, DISCOUNT_FACTOR, HOLIDAY, SPLIT ->
                cells.required("date", date, Optional.empty());
            case CORRELATION, DEFAULT_DROP, HESTON, RECOVERY -> Optional.empty();
            default -> cells.optional("date", date, Optional.empty());
        };
        double strike = kind == Kind.VOL ? cells.optional("strike", text -> strike(name, text), 0.0) : 0;
        if (strike > 0 && !cells.has("date")) {
            cells.fault("date", "a volatility with a strike needs its expiry");
        }
        double value = cells.required(
                "value",
                text -> value(
                        kind == Kind.FIXING && currencies.contains(name) && !spots.containsKey(name) ? Kind.RATE : kind,
                        name2,
                        text,
                        time),
                1.0);
        if (kind == Kind.CORRELATION && name.equals(name2) && !name.equals(Shift.ALL) && value < 1) {
            cells.fault("value", "the correlation of " + Words.quote(name) + " with itself is 1");
        }
        if (kind != Kind.CORRELATION && name.equals(Shift.ALL)) {
            cells.fault("name", "* stands for every name in a correlation only");
        }
        if (kind == Kind.HOLIDAY && (name.contains("+") || name.contains("|") || name.equalsIgnoreCase("none"))) {
            cells.fault("name", Words.quote(name) + " is not the name of one calendar");
        }
        cells.refuseUnread("a " + Words.lower(kind));
        return new Quote(
                kind == Kind.DISCOUNT_FACTOR ? Kind.RATE : kind,
                kind == Kind.HOLIDAY
                        ? Holidays.canonical(name)
                        : kind == Kind.FX ? name.replaceFirst("^([A-Z]{3})[/ ._-]([A-Z]{3})$", "$1$2") : name,
                name2,
                time.orElse(null),
                strike,
                value,
                place);
    }

    private double strike(String name, String text) {
        if (!Numbers.isShare(text)) {
            return cells.positive(text);
        }
        Double spot = spots.get(name);
        if (spot == null) {
            throw new Refusal(
                    Words.quote(text) + " is a percentage of the spot, and " + Words.quote(name) + " has none");
        }
        // In decimals, so that 80% of 5,000 is the same strike as 4,000.
        return BigDecimal.valueOf(cells.fraction(text, 1e-6, 100))
                .multiply(BigDecimal.valueOf(spot))
                .doubleValue();
    }

    private Time time(Kind kind, String text) {
        Time time = cells.time(text);
        String fault = switch (kind) {
            case FIXING, LOW, HIGH, HOLIDAY, SPLIT ->
                !time.dated()
                        ? "a " + Words.lower(kind) + " needs a calendar date"
                        : kind != Kind.HOLIDAY && kind != Kind.SPLIT && time.isFuture()
                                ? "a " + Words.lower(kind) + " cannot be after the valuation date"
                                : "";
            case SPOT -> time.isToday() ? "" : "a spot is of the valuation date; a past close is a fixing";
            case FX -> time.isToday() ? "" : "an fx rate is of the valuation date; a past one is a fixing";
            case RATE, DISCOUNT_FACTOR, DIVIDEND_YIELD, CREDIT_SPREAD ->
                time.isPast() ? "a pillar cannot be before the valuation date" : "";
            default -> "";
        };
        if (!fault.isEmpty()) {
            throw new Refusal(Words.quote(text) + ": " + fault);
        }
        return time;
    }

    private double value(Kind kind, String name2, String text, Optional<Time> time) {
        double value = switch (kind) {
            case SPOT, FX, FIXING, LOW, HIGH, SPLIT -> cells.positive(text);
            case RATE, DIVIDEND_YIELD, CREDIT_SPREAD ->
                cells.fraction(text, -100, cells.number(text) < 0 ? -choices.minRate() : choices.maxRate());
            case DISCOUNT_FACTOR -> zeroRate(text, time);
            case VOL -> cells.fraction(text, 0, choices.maxVolatility());
            case DIVIDEND_FRACTION -> cells.fraction(text, 0, 0.99);
            case DEFAULT_DROP, RECOVERY -> cells.fraction(text, 0, 1);
            case CORRELATION, DIVIDEND_CASH, HESTON -> cells.number(text);
            case HOLIDAY -> cells.flag(text) ? 1 : 0;
            case HULL_WHITE, FORWARD_VOL, SWAPTION_VOL ->
                throw new IllegalArgumentException(kind + " has a reader of its own");
        };
        String fault = switch (kind) {
            case CORRELATION -> Math.abs(value) > 1 ? "is not between -1 and 1: write 30% as 0.3" : "";
            case HESTON ->
                name2.isEmpty()
                        ? ""
                        : Words.choice(HestonParameter.class, name2).fault(value);
            case DEFAULT_DROP -> value > 1 ? "must be at most 100%" : "";
            case DIVIDEND_FRACTION, RECOVERY -> value >= 1 ? "must be below 100%" : "";
            case DIVIDEND_CASH ->
                value < 0
                        ? "must be at least 0"
                        : Numbers.isShare(text) ? "is a percentage: use dividend_fraction" : "";
            default -> "";
        };
        if (!fault.isEmpty()) {
            throw new Refusal(Words.quote(text) + " " + fault);
        }
        return value;
    }

    private double zeroRate(String text, Optional<Time> time) {
        double factor = cells.number(text);
        if (factor <= 0) {
            throw new Refusal(Words.quote(text) + " must be above zero");
        }
        if (time.isPresent() && time.get().isToday() && Math.abs(factor - 1) > 1e-9) {
            throw new Refusal(Words.quote(text) + " must be 1 on the valuation date");
        }
        double rate = time.filter(Time::isFuture)
                .map(pillar -> -StrictMath.log(factor) / pillar.years() + 0.0)
                .orElse(0.0);
        if (rate < choices.minRate() || rate > choices.maxRate()) {
            throw new Refusal(Words.quote(text) + " would mean a zero rate of " + Words.number(100 * rate, 3)
                    + "%, which is past input." + (rate < 0 ? "min" : "max")
                    + "-rate: a discount factor is the value of 1");
        }
        return rate;
    }
}
