package backstep.product;

import backstep.market.Time;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Words;
import com.opengamma.strata.basics.ReferenceData;
import com.opengamma.strata.basics.ReferenceDataNotFoundException;
import com.opengamma.strata.basics.date.BusinessDayConventions;
import com.opengamma.strata.basics.date.HolidayCalendar;
import com.opengamma.strata.basics.date.HolidayCalendarId;
import com.opengamma.strata.basics.date.HolidayCalendars;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * A trade's business days and payment lag, on Strata's holiday calendars.
 *
 * @param name Strata's identifiers joined by {@code +}, or empty for none: then no date rolls, and a lag counts weekdays
 */
public record Calendar(String name, int paymentLag) implements Serializable {
    private static final Map<String, String> ALIASES = Map.of(
            "TARGET",
            "EUTA",
            "TARGET2",
            "EUTA",
            "LONDON",
            "GBLO",
            "NEW YORK",
            "USNY",
            "ZURICH",
            "CHZU",
            "TOKYO",
            "JPTO",
            "WEEKENDS",
            "Sat/Sun",
            "SAT/SUN",
            "Sat/Sun",
            "XNYS",
            "NYSE");

    /** Takes a calendar's name as a user writes it, or refuses it. */
    public static Calendar of(String text, int paymentLag) {
        if (text.isEmpty() || text.equalsIgnoreCase("none")) {
            return new Calendar("", paymentLag);
        }
        List<String> parts = new ArrayList<>();
        for (String part : text.toUpperCase(Locale.ROOT).split("[+|]", -1)) {
            String id = ALIASES.getOrDefault(part.strip(), part.strip());
            try {
                holidays(id);
            } catch (ReferenceDataNotFoundException | IllegalArgumentException e) {
                Set<String> known = new TreeSet<>(
                        HolidayCalendars.extendedEnum().lookupAllNormalized().keySet());
                known.addAll(ALIASES.keySet());
                throw new Refusal(
                        "calendar",
                        Words.quote(part) + " is not a known calendar, such as NYSE, GBLO or EUTA"
                                + Spelling.hint(id, known));
            }
            parts.add(id);
        }
        return new Calendar(String.join("+", parts), paymentLag);
    }

    public boolean isGiven() {
        return !name.isEmpty();
    }

    /** Modified following. */
    public LocalDate roll(LocalDate date) {
        return isGiven() ? BusinessDayConventions.MODIFIED_FOLLOWING.adjust(date, holidays(name)) : date;
    }

    /** The business days after one date and up to another. */
    public List<LocalDate> businessDays(LocalDate after, LocalDate last) {
        return last.isAfter(after)
                ? holidays(name)
                        .businessDays(after.plusDays(1), last.plusDays(1))
                        .toList()
                : List.of();
    }

    /** When an event's cash is paid, in years. */
    public double payment(Time event) {
        if (paymentLag == 0) {
            return event.years();
        }
        LocalDate paid = (isGiven() ? holidays(name) : HolidayCalendars.SAT_SUN).shift(event.date(), paymentLag);
        return event.years() + ChronoUnit.DAYS.between(event.date(), paid) / Time.DAYS_A_YEAR;
    }

    public boolean isPaid(Time event) {
        return payment(event) < -Time.SAME;
    }

    private static HolidayCalendar holidays(String id) {
        return HolidayCalendarId.of(id).resolve(ReferenceData.standard());
    }
}
