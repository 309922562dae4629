package backstep.io.input;

import backstep.io.table.Cells;
import backstep.market.Kind;
import backstep.market.Quote;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.settings.Settings;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.Optional;
import java.util.function.Function;

/** Reads the cells of one market row, by its kind. Faults are left with the cells. */
record QuoteReader(Cells cells, Settings.InputChoices choices) {
    Quote read(Kind kind, String name, String place) {
        String name2 = switch (kind) {
            case CORRELATION -> cells.required("name2", text -> text, "");
            case SPOT -> cells.optional("name2", text -> text, "");
            default -> "";
        };
        Function<String, Optional<Time>> date = text -> Optional.of(time(kind, text));
        Optional<Time> time = switch (kind) {
            case FIXING, DIVIDEND_CASH, DIVIDEND_FRACTION -> cells.required("date", date, Optional.empty());
            case CORRELATION -> Optional.empty();
            default -> cells.optional("date", date, Optional.empty());
        };
        double strike = kind == Kind.VOL ? cells.optional("strike", cells::positive, 0.0) : 0;
        if (strike > 0 && !cells.has("date")) {
            cells.fault("date", "a volatility with a strike needs its expiry");
        }
        double value = cells.required("value", text -> value(kind, text), 1.0);
        if (kind == Kind.CORRELATION && name.equals(name2) && !name.equals(Shift.ALL) && value < 1) {
            cells.fault("value", "the correlation of " + Words.quote(name) + " with itself is 1");
        }
        if (kind != Kind.CORRELATION && name.equals(Shift.ALL)) {
            cells.fault("name", "* stands for every name in a correlation only");
        }
        cells.refuseUnread("a " + Words.lower(kind));
        return new Quote(kind, name, name2, time.orElse(null), strike, value, place);
    }

    private Time time(Kind kind, String text) {
        Time time = cells.time(text);
        String fault = switch (kind) {
            case FIXING ->
                !time.dated()
                        ? "a fixing needs a calendar date"
                        : time.isFuture() ? "a fixing cannot be after the valuation date" : "";
            case SPOT -> time.isToday() ? "" : "a spot is of the valuation date; a past close is a fixing";
            case VOL -> time.isFuture() ? "" : "an expiry must be after the valuation date";
            case RATE, DIVIDEND_YIELD -> time.isPast() ? "a pillar cannot be before the valuation date" : "";
            default -> "";
        };
        if (!fault.isEmpty()) {
            throw new Refusal(Words.quote(text) + ": " + fault);
        }
        return time;
    }

    private double value(Kind kind, String text) {
        double value = switch (kind) {
            case SPOT, FIXING -> cells.positive(text);
            case RATE, DIVIDEND_YIELD -> cells.fraction(text, -100, choices.maxRate());
            case VOL -> cells.fraction(text, 0, choices.maxVolatility());
            case DIVIDEND_FRACTION -> cells.fraction(text, 0, 0.99);
            case CORRELATION, DIVIDEND_CASH -> cells.number(text);
        };
        String fault = switch (kind) {
            case CORRELATION -> Math.abs(value) > 1 ? "is not between -1 and 1: write 30% as 0.3" : "";
            case DIVIDEND_FRACTION -> value >= 1 ? "must be below 100%" : "";
            case DIVIDEND_CASH ->
                value < 0 ? "must be at least 0" : text.endsWith("%") ? "is a percentage: use dividend_fraction" : "";
            default -> "";
        };
        if (!fault.isEmpty()) {
            throw new Refusal(Words.quote(text) + " " + fault);
        }
        return value;
    }
}
