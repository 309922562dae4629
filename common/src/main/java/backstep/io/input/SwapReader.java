package backstep.io.input;

import backstep.io.table.Cells;
import backstep.market.Time;
import backstep.product.DayCount;
import backstep.product.Schedules;
import backstep.product.Terms;
import backstep.product.script.syntax.Script;
import backstep.product.swap.Leg;
import backstep.product.swap.SwapTerms;
import backstep.product.swap.SwaptionTerms;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.List;
import java.util.Optional;

/** Reads the columns of a swap or a swaption. */
final class SwapReader {
    /** Beside those of every trade. In any other row they are tags. */
    static final List<String> COLUMNS =
            List.of("side", "fixed_rate", "spread", "fixed_dates", "float_dates", Script.DAY_COUNT, "float_day_count");

    /** A larger rate with no percent sign is taken for a percentage that lost it. */
    private static final double PLAUSIBLE_RATE = 0.5;

    private static final double PLAUSIBLE_SPREAD = 0.2;

    private SwapReader() {}

    private enum Side {
        PAY,
        RECEIVE
    }

    static Optional<Terms> read(Cells cells, CommonTerms common, String currency, boolean option) {
        Side side = cells.required(
                "side",
                text -> Words.choice(Side.class, text.replaceFirst("(?i)(?<=pay)er$|(?<=receive)r$", "")),
                Side.PAY);
        double rate = cells.required("fixed_rate", text -> cells.fraction(text, -100, PLAUSIBLE_RATE), 0.0);
        double spread = cells.optional("spread", text -> cells.fraction(text, -100, PLAUSIBLE_SPREAD), 0.0);
        DayCount count = cells.optional(Script.DAY_COUNT, DayCount::of, DayCount.ACT_360);
        DayCount floatCount = cells.optional("float_day_count", DayCount::of, count);
        List<Time> fixed = cells.required("fixed_dates", text -> periods(cells, common, text, List.of()), List.of());
        List<Time> floating = cells.optional("float_dates", text -> periods(cells, common, text, fixed), fixed);
        List<Time> exercises = option
                ? cells.required(
                        "exercise_dates",
                        text -> Schedules.union(common.scheduleAlong(cells, text, fixed), List.of()),
                        List.of())
                : List.of();
        Time maturity = common.maturity().orElse(null);
        if (maturity != null && cells.has("start_date") && !maturity.isAfter(common.start())) {
            cells.fault("start_date", "is not before maturity");
        }
        if (maturity == null || !cells.isSound()) {
            return Optional.empty();
        }
        SwapTerms swap = new SwapTerms(
                side == Side.PAY ? 1 : -1,
                rate,
                spread,
                new Leg(fixed, count),
                new Leg(floating, floatCount),
                maturity,
                currency,
                common.calendar(),
                null);
        List<Time> useful = exercises.stream().filter(swap::startsAfter).toList();
        if (option && useful.isEmpty() && !maturity.isPast()) {
            cells.fault("exercise_dates", "no period of the swap starts on any of them or later");
        }
        return Optional.of(useful.isEmpty() ? swap : new SwaptionTerms(swap, useful));
    }

    /** The start, and then the end of each period. */
    private static List<Time> periods(Cells cells, CommonTerms common, String text, List<Time> along) {
        List<Time> ends = common.withMaturity(common.scheduleAlong(cells, text, along));
        if (common.maturity().filter(end -> end.isAfter(common.start())).isPresent()
                && common.start().isAfter(ends.get(0))) {
            throw new Refusal(ends.get(0).text()
                    + (cells.has("start_date")
                            ? " is before start_date"
                            : " has passed, so the trade needs a start_date"));
        }
        return Schedules.union(List.of(common.start()), ends);
    }
}
