package backstep.io.input;

import backstep.io.table.Cells;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Quote;
import backstep.market.RateRows;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.settings.Settings;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.function.Function;

/** Reads the cells of a market row about a rate's model. Faults are left with the cells. */
record RateQuoteReader(Cells cells, Settings.InputChoices choices) {
    /** A larger normal volatility is taken for basis points or percent that lost their sign. */
    private static final double PLAUSIBLE_NORMAL = 0.1;

    /** A quote's strike is zero where it has none, so this stands for a strike of zero. */
    private static final double NO_INTEREST = 1e-12;

    private enum Parameter {
        MEAN_REVERSION,
        SIGMA
    }

    Quote read(Kind kind, String name, String place) {
        String name2 = cells.required("name2", text -> detail(kind, text), "");
        boolean reverts = name2.equals(RateRows.REVERSION);
        Function<String, Optional<Time>> date = text -> Optional.of(time(kind, text));
        Optional<Time> time = reverts
                ? Optional.empty()
                : kind == Kind.SWAPTION_VOL
                        ? cells.required("date", date, Optional.empty())
                        : cells.optional("date", date, Optional.empty());
        double strike = kind == Kind.SWAPTION_VOL ? cells.optional("strike", this::strike, 0.0) : 0;
        double value = cells.required(
                "value",
                text -> reverts
                        ? cells.fraction(text, -0.5, 2)
                        : kind == Kind.FORWARD_VOL ? cells.fraction(text, -100, choices.maxVolatility()) : normal(text),
                0.0);
        if (name.equals(Shift.ALL)) {
            cells.fault("name", "* stands for every name in a correlation only");
        }
        cells.refuseUnread("a " + (reverts ? name2 : Words.lower(kind)));
        return new Quote(kind, name, name2, time.orElse(null), strike, value, place);
    }

    /** A row that does not say what it is about spoils every row of its kind and currency. */
    Market.Key key(Quote quote) {
        if (quote.kind() != Kind.SWAPTION_VOL) {
            return new Market.Key(quote.kind(), quote.name(), quote.name2());
        }
        return quote.name2().isEmpty() || quote.time() == null
                ? Market.Key.of(quote.kind(), quote.name())
                : new RateRows.Place(Integer.parseInt(quote.name2().replace("M", "")), quote.years(), quote.strike())
                        .key(quote.name());
    }

    private String detail(Kind kind, String text) {
        if (kind == Kind.HULL_WHITE) {
            return Words.lower(Words.choice(Parameter.class, text));
        }
        if (kind == Kind.SWAPTION_VOL) {
            return Cells.tenor(text)
                    .or(() -> Cells.tenor(text.replaceFirst("[.,]0*$", "") + "Y"))
                    .filter(tenor -> tenor.get(ChronoUnit.DAYS) == 0
                            && tenor.toTotalMonths() > 0
                            && tenor.toTotalMonths() <= 12 * Limits.YEARS)
                    .map(tenor -> tenor.toTotalMonths() + "M")
                    .orElseThrow(() -> new Refusal(Words.quote(text) + " is not a swap's tenor, such as 5Y or 18M"));
        }
        double factor = cells.number(text);
        if (factor < 1 || factor > Limits.RATE_FACTORS || factor > Math.floor(factor)) {
            throw new Refusal(Words.quote(text) + " must be a factor's number, from 1 to " + Limits.RATE_FACTORS);
        }
        return Long.toString(Math.round(factor));
    }

    private Time time(Kind kind, String text) {
        Time time = cells.time(text);
        if (kind == Kind.FORWARD_VOL && time.isPast()) {
            throw new Refusal(Words.quote(text) + ": the time that is left to fix cannot be negative");
        }
        return time;
    }

    private double strike(String text) {
        double strike = cells.fraction(text, -1, choices.maxRate());
        return strike == 0 ? NO_INTEREST : strike;
    }

    private double normal(String text) {
        double value = cells.number(text);
        if (value < 0 || value > PLAUSIBLE_NORMAL) {
            throw new Refusal(Words.quote(text) + " must be a normal volatility from 0 to "
                    + Words.number(PLAUSIBLE_NORMAL) + ": write 95 basis points as 0.0095");
        }
        return value;
    }
}
