package backstep.io.input;

import backstep.io.table.Cells;
import backstep.market.Time;
import backstep.product.Calendar;
import backstep.product.Schedules;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.time.Period;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;

/**
 * What every product reads alike. Underlyings and maturity are empty where their cells were bad.
 *
 * @param start today where the trade gives none
 * @param started whether the trade really starts then, so that rules count from it
 */
record CommonTerms(List<String> underlyings, Time start, boolean started, Optional<Time> maturity, Calendar calendar) {
    private static final double SAME_DATE_OF_RULES = 6.5 / Time.DAYS_A_YEAR;

    /** Listed times as they were given, or a rule's. Maturity is not added to a list. */
    List<Time> schedule(Cells cells, String text) {
        if (text.toLowerCase(Locale.ROOT).startsWith("every")) {
            Period period = Cells.tenor(text.substring("every".length()))
                    .filter(tenor -> !tenor.isZero())
                    .orElseThrow(() -> new Refusal(Words.quote(text) + " is not a rule such as 'every 3M'"));
            return maturity.map(end -> started
                            ? Schedules.from(start, period, end, calendar, cells.asOf())
                            : Schedules.after(start, period, end, calendar, cells.asOf()))
                    .orElse(List.of());
        }
        List<Time> times = cells.list(text, Limits.DATES, cells::time);
        for (Time time : times) {
            if (maturity.isPresent() && time.isAfter(maturity.get())) {
                throw new Refusal(
                        time.text() + " is after maturity, " + maturity.get().text());
            }
        }
        return times;
    }

    /**
     * The same, kept on the dates of other rules in months. One such rule may count forward and another back, and so miss it by a month's odd
     * days or a roll. An issuer would then call just before a coupon, and never pay it.
     */
    List<Time> scheduleAlong(Cells cells, String text, List<Time> monthly) {
        List<Time> own = schedule(cells, text);
        return !started || !isMonthly(text)
                ? own
                : own.stream()
                        .map(date -> monthly.stream()
                                .filter(time -> Math.abs(time.years() - date.years()) < SAME_DATE_OF_RULES)
                                .findFirst()
                                .orElse(date))
                        .toList();
    }

    static boolean isMonthly(String schedule) {
        return schedule.matches("(?i)every.*[MY]");
    }

    /** In order, without repeats, and ending at maturity. */
    List<Time> withMaturity(List<Time> times) {
        return Schedules.union(maturity.stream().toList(), times);
    }

    /** One number for each underlying. */
    List<Double> byUnderlying(Cells cells, String text, Function<String, Double> parse) {
        List<Double> values = cells.list(text, Limits.UNDERLYINGS, parse);
        if (!underlyings.isEmpty() && values.size() != underlyings.size()) {
            throw new Refusal("has " + values.size() + " values for " + underlyings.size() + " underlyings");
        }
        return values;
    }
}
