package backstep.product;

import backstep.market.Kind;
import backstep.market.Market;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Words;
import com.opengamma.strata.basics.ReferenceData;
import com.opengamma.strata.basics.ReferenceDataNotFoundException;
import com.opengamma.strata.basics.date.HolidayCalendar;
import com.opengamma.strata.basics.date.HolidayCalendarId;
import com.opengamma.strata.basics.date.HolidayCalendars;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.Month;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One calendar's closed days: those of a calendar of Strata's, and what differs from it.
 *
 * @param base Strata's identifier
 * @param eves whether 24 and 31 December are closed as well
 * @param days closed (true) or open (false), whatever the rules say
 */
public record Holidays(String base, boolean eves, Map<LocalDate, Boolean> days) implements Serializable {
    private static final String WEEKENDS = "Sat/Sun";

    private static final Map<String, String> ALIASES = Map.of(
            "TARGET", "EUTA",
            "TARGET2", "EUTA",
            "LONDON", "GBLO",
            "NEW YORK", "USNY",
            "ZURICH", "CHZU",
            "TOKYO", "JPTO",
            "WEEKENDS", WEEKENDS,
            "SAT/SUN", WEEKENDS,
            "XNYS", "NYSE");

    /** Xetra shut on Whit Monday and German Unity Day for some years. Tokyo had an outage. */
    private static final Map<String, Holidays> EXCHANGES = Map.of(
            "NYSE", exchange("NYSE", false, "2025-01-09"),
            "XSWX", exchange("CHZU", true, ""),
            "XETR",
                    exchange(
                            "EUTA",
                            true,
                            "2015-05-25 2016-05-16 2016-10-03 2017-06-05 2017-10-03 2017-10-31 2018-05-21 2018-10-03 "
                                    + "2019-06-10 2019-10-03 2020-06-01 2021-05-24"),
            "XPAR", exchange("EUTA", false, ""),
            "XAMS", exchange("EUTA", false, ""),
            "XLON", exchange("GBLO", false, ""),
            "XTKS", exchange(Equinoxes.JAPAN, false, "2020-10-01"));

    private static Holidays exchange(String base, boolean eves, String closed) {
        Map<LocalDate, Boolean> days = new TreeMap<>();
        Stream.of(closed.split(" ", -1))
                .filter(day -> !day.isEmpty())
                .forEach(day -> days.put(LocalDate.parse(day), true));
        return new Holidays(base, eves, days);
    }

    /** The one spelling of a calendar's name, under which a market keeps its holiday rows. */
    public static String canonical(String name) {
        String upper = name.strip().toUpperCase(Locale.ROOT);
        return ALIASES.getOrDefault(upper, upper);
    }

    /** Whether a canonical name needs no rows of the market. */
    public static boolean isBuiltIn(String name) {
        try {
            return EXCHANGES.containsKey(name) || !strata(name).getName().isEmpty();
        } catch (ReferenceDataNotFoundException | IllegalArgumentException unknown) {
            return false;
        }
    }

    public static SortedSet<String> builtInNames() {
        SortedSet<String> names = new TreeSet<>(
                HolidayCalendars.extendedEnum().lookupAllNormalized().keySet());
        names.addAll(ALIASES.keySet());
        names.addAll(EXCHANGES.keySet());
        return names;
    }

    static Holidays weekends() {
        return new Holidays(WEEKENDS, false, Map.of());
    }

    /** The calendar of a name as a user writes it, with the market's holiday rows. */
    static Holidays of(String text, Market market) {
        String name = canonical(text);
        Map<LocalDate, Boolean> rows = market.holidays(name);
        boolean builtIn = isBuiltIn(name);
        if (!builtIn && rows.isEmpty()) {
            SortedSet<String> known = builtInNames();
            known.addAll(market.names(Kind.HOLIDAY));
            throw new Refusal(
                    "calendar",
                    Words.quote(text)
                            + " is not a known calendar, such as XNYS, XLON or EUTA, and no holiday row names it"
                            + Spelling.hint(name, known));
        }
        Holidays known = EXCHANGES.getOrDefault(name, new Holidays(builtIn ? name : WEEKENDS, false, Map.of()));
        if (rows.isEmpty()) {
            return known;
        }
        Map<LocalDate, Boolean> days = new TreeMap<>(known.days);
        days.putAll(rows);
        return new Holidays(known.base, known.eves, days);
    }

    Predicate<LocalDate> closed() {
        HolidayCalendar rules = strata(base);
        boolean japanese = base.equals(Equinoxes.JAPAN);
        Predicate<LocalDate> byRule =
                date -> (japanese && Equinoxes.isNear(date)) ? Equinoxes.closesJapan(date) : rules.isHoliday(date);
        return date -> days.getOrDefault(
                date,
                byRule.test(date)
                        || (eves
                                && date.getMonth() == Month.DECEMBER
                                && (date.getDayOfMonth() == 24 || date.getDayOfMonth() == 31)));
    }

    private static HolidayCalendar strata(String id) {
        return HolidayCalendarId.of(id).resolve(ReferenceData.standard());
    }
}
