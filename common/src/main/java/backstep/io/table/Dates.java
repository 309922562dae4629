package backstep.io.table;

import backstep.settings.Settings;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * How a file writes dates.
 *
 * @param order what settles a date such as 03/04/2027; automatic where nothing in the file does
 */
public record Dates(Settings.DateOrder order) implements Serializable {
    public static final Dates PLAIN = new Dates(Settings.DateOrder.AUTO);

    private static final String CLOCK =
            "(?:[ T]+\\d{1,2}:\\d{2}(?::\\d{2}(?:\\.\\d+)?)?(?: ?[APap][Mm])?(?:Z|[+-]\\d{2}(?::?\\d{2})?)?)?";
    private static final Pattern YEAR_FIRST = Pattern.compile("(\\d{4})[-/.](\\d{1,2})[-/.](\\d{1,2})" + CLOCK);
    private static final Pattern COMPACT = Pattern.compile("((?:19|20|21)\\d{2})(\\d{2})(\\d{2})");
    private static final Pattern YEAR_LAST =
            Pattern.compile("(\\d{1,2})([-/.]) ?(\\d{1,2})\\2 ?(\\d{4}|\\d{2})" + CLOCK);
    private static final Pattern DAY_THEN_NAME =
            Pattern.compile("(\\d{1,2})(?:st|nd|rd|th)?[-/. ]*([A-Za-z]{3,9})[-/., ]*(\\d{4}|\\d{2})" + CLOCK);
    private static final Pattern NAME_THEN_DAY =
            Pattern.compile("([A-Za-z]{3,9})[-/. ]*(\\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\\d{4}|\\d{2})" + CLOCK);

    /** The setting decides only what the file does not, since one setting serves all of a run's files. */
    static Dates detect(Stream<String> cells, Settings.DateOrder setting) {
        List<Settings.DateOrder> shown = cells.filter(cell -> cell.length() >= 6)
                .flatMap(cell -> Stream.of(Sheet.narrow(cell).split("\\|", -1)))
                .map(item -> YEAR_LAST.matcher(Sheet.trim(item)))
                .filter(date -> date.matches() && !yearCouldBeFirst(date))
                .map(date -> shown(Integer.parseInt(date.group(1)), Integer.parseInt(date.group(3))))
                .filter(order -> order != Settings.DateOrder.AUTO)
                .distinct()
                .toList();
        return new Dates(shown.size() == 1 ? shown.get(0) : setting);
    }

    /** As in 27-03-15. */
    private static boolean yearCouldBeFirst(Matcher date) {
        return date.group(2).equals("-") && date.group(4).length() == 2;
    }

    private static Settings.DateOrder shown(int first, int second) {
        return (first > 12) == (second > 12)
                ? Settings.DateOrder.AUTO
                : first > 12 ? Settings.DateOrder.DMY : Settings.DateOrder.MDY;
    }

    /** Empty where the text is not shaped like a date. One that is, and cannot be read, is refused. */
    public Optional<LocalDate> parse(String written) {
        String text = Sheet.narrow(written);
        if (text.length() < 6 || text.length() > 40) {
            return Optional.empty();
        }
        try {
            Matcher m = YEAR_FIRST.matcher(text);
            if (m.matches() || m.usePattern(COMPACT).matches()) {
                return Optional.of(date(m.group(1), Integer.parseInt(m.group(2)), m.group(3)));
            }
            if (m.usePattern(YEAR_LAST).matches()) {
                return Optional.of(yearLast(text, m));
            }
            if (m.usePattern(DAY_THEN_NAME).matches()) {
                return Optional.of(date(m.group(3), month(m.group(2)), m.group(1)));
            }
            return m.usePattern(NAME_THEN_DAY).matches()
                    ? Optional.of(date(m.group(3), month(m.group(1)), m.group(2)))
                    : Optional.empty();
        } catch (DateTimeException e) {
            throw new Refusal(Words.quote(text) + " is not a date in the calendar");
        }
    }

    /** Dates with full stops put the day first wherever they are used. */
    private LocalDate yearLast(String text, Matcher m) {
        int first = Integer.parseInt(m.group(1));
        int second = Integer.parseInt(m.group(3));
        if (order == Settings.DateOrder.AUTO && yearCouldBeFirst(m)) {
            throw new Refusal(Words.quote(text)
                    + " is ambiguous, since the year could be first or last: write it with four digits, "
                    + "or set input.date-order to dmy or mdy");
        }
        Settings.DateOrder used = order == Settings.DateOrder.AUTO ? shown(first, second) : order;
        if (used == Settings.DateOrder.AUTO
                && first != second
                && first <= 12
                && !m.group(2).equals(".")) {
            throw new Refusal(Words.quote(text)
                    + " is ambiguous, since the day or the month could be first: set input.date-order to dmy or mdy");
        }
        return used == Settings.DateOrder.MDY
                ? date(m.group(4), first, m.group(3))
                : date(m.group(4), second, m.group(1));
    }

    private static int month(String name) {
        return Stream.of(Month.values())
                .filter(month -> month.name().startsWith(name.toUpperCase(Locale.ROOT)))
                .mapToInt(Month::getValue)
                .findFirst()
                .orElse(0);
    }

    private static LocalDate date(String year, int month, String day) {
        return LocalDate.of(Integer.parseInt(year) + (year.length() == 2 ? 2000 : 0), month, Integer.parseInt(day));
    }
}
