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
import java.time.MonthDay;
import java.time.Year;
import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * One calendar's closed days: those of a calendar of Strata's, and what differs from it.
 *
 * @param base Strata's identifier
 * @param yearly days that are closed as well
 * @param days closed (true) or open (false), whatever the rules say
 * @param lastYear whose holidays are known
 */
public record Holidays(String name, String base, Set<MonthDay> yearly, Map<LocalDate, Boolean> days, int lastYear)
        implements Serializable {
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

    /** Strata's calendars end here. */
    private static final int RULES_END = 2099;

    private static final Set<MonthDay> EVES = Set.of(MonthDay.of(12, 24), MonthDay.of(12, 31));

    /** {@code closures} names its lines among the {@link Closures}. */
    private record Exchange(String base, Set<MonthDay> yearly, String closures, int lastYear) {
        static Map.Entry<String, Exchange> ruled(String name, String base, Set<MonthDay> yearly) {
            return Map.entry(name, new Exchange(base, yearly, base.equals("NYSE") ? base : name, RULES_END));
        }

        static Map.Entry<String, Exchange> listed(String name, int lastYear) {
            return Map.entry(name, new Exchange(WEEKENDS, Set.of(), name, lastYear));
        }
    }

    /** Shanghai's and Singapore's holidays are announced a year at a time, so their later days are estimates. */
    private static final Map<String, Exchange> EXCHANGES = Map.ofEntries(
            Exchange.ruled("NYSE", "NYSE", Set.of()),
            Exchange.ruled("XNAS", "NYSE", Set.of()),
            Exchange.ruled("XSWX", "CHZU", EVES),
            Exchange.ruled("XETR", "EUTA", EVES),
            Exchange.ruled("XPAR", "EUTA", Set.of()),
            Exchange.ruled("XAMS", "EUTA", Set.of()),
            Exchange.ruled("XMAD", "EUTA", Set.of()),
            Exchange.ruled("XMIL", "EUTA", Set.of(MonthDay.of(8, 15), MonthDay.of(12, 24), MonthDay.of(12, 31))),
            Exchange.ruled("XLON", "GBLO", Set.of()),
            Exchange.ruled("XTKS", Equinoxes.JAPAN, Set.of()),
            Exchange.listed("XHKG", 2049),
            Exchange.listed("XKRX", 2049),
            Exchange.listed("XSHG", 2026),
            Exchange.listed("XSES", 2026));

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
        return new Holidays(WEEKENDS, WEEKENDS, Set.of(), Map.of(), Year.MAX_VALUE);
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
        Exchange exchange = EXCHANGES.get(name);
        Holidays known = exchange != null
                ? new Holidays(name, exchange.base, exchange.yearly, Closures.of(exchange.closures), exchange.lastYear)
                : name.equals(WEEKENDS)
                        ? weekends()
                        : new Holidays(name, builtIn ? name : WEEKENDS, Set.of(), Map.of(), builtIn ? RULES_END : 0);
        if (rows.isEmpty()) {
            return known;
        }
        Map<LocalDate, Boolean> days = new TreeMap<>(known.days);
        days.putAll(rows);
        return new Holidays(
                name,
                known.base,
                known.yearly,
                days,
                Math.max(known.lastYear, Collections.max(rows.keySet()).getYear()));
    }

    Predicate<LocalDate> closed() {
        HolidayCalendar rules = strata(base);
        boolean japanese = base.equals(Equinoxes.JAPAN);
        Predicate<LocalDate> byRule =
                date -> (japanese && Equinoxes.isNear(date)) ? Equinoxes.closesJapan(date) : rules.isHoliday(date);
        return date -> days.getOrDefault(date, byRule.test(date) || yearly.contains(MonthDay.from(date)));
    }

    private static HolidayCalendar strata(String id) {
        return HolidayCalendarId.of(id).resolve(ReferenceData.standard());
    }
}
