package backstep.exposure;

import backstep.io.table.Cells;
import backstep.io.table.Dates;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.io.table.Sheet;
import backstep.market.Time;
import backstep.product.Schedules;
import backstep.settings.Settings;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.Period;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The dates of the profiles, after today and in order.
 *
 * @param open whether they come from a rule, and so end at the first date after the last payment
 * @param text as they were given, if they were
 */
public record ExposureDates(List<Time> dates, boolean open, String text) implements Serializable {
    private static final String RULE = "every";

    /** In months: the default is monthly for two years, quarterly up to ten, and then yearly. */
    private static final int MONTHLY = 24;

    private static final int QUARTERLY = 120;

    public static ExposureDates usual(LocalDate asOf) {
        return new ExposureDates(
                IntStream.iterate(
                                1,
                                month -> month <= 12 * (Limits.YEARS + 2),
                                month -> month + (month < MONTHLY ? 1 : month < QUARTERLY ? 3 : 12))
                        .mapToObj(month -> Time.of(asOf, asOf.plusMonths(month)))
                        .toList(),
                true,
                "");
    }

    /** A list of times, or a rule such as {@code every 3M}. */
    public static ExposureDates parse(String text, LocalDate asOf, Settings.InputChoices choices) {
        String given = Sheet.narrow(text).strip();
        if (given.toLowerCase(Locale.ROOT).startsWith(RULE)) {
            Period period = Cells.tenor(given.substring(RULE.length()))
                    .filter(tenor -> !tenor.isZero())
                    .orElseThrow(() -> new Refusal(Words.quote(text) + " is not a rule such as 'every 3M'"));
            return new ExposureDates(
                    IntStream.rangeClosed(1, Limits.EXPOSURE_DATES)
                            .mapToObj(i -> Time.of(asOf, asOf.plus(period.multipliedBy(i))))
                            .toList(),
                    true,
                    given);
        }
        Cells cells = new Cells(Row.of("", Map.of(), Numbers.PLAIN, new Dates(choices.dateOrder())), asOf);
        List<Time> times = cells.list(given.replace(',', '|'), Limits.EXPOSURE_DATES, cells::time);
        times.stream().filter(Time::isPast).findFirst().ifPresent(past -> {
            throw new Refusal(past.text() + " is before the valuation date");
        });
        return new ExposureDates(
                Schedules.union(times, List.of()).stream()
                        .filter(Time::isFuture)
                        .toList(),
                false,
                given);
    }

    /** It refuses a rule that would need too many dates to pass a time. */
    public List<Time> upTo(double end) {
        int within = (int)
                dates.stream().filter(date -> date.years() <= end + Time.SAME).count();
        if (open && within == dates.size()) {
            throw new Refusal("the book would need more than the limit of " + Limits.EXPOSURE_DATES + " dates");
        }
        return open ? dates.subList(0, within + 1) : dates;
    }
}
