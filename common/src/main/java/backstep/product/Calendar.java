package backstep.product;

import backstep.market.Market;
import backstep.market.Time;
import backstep.support.Words;
import com.opengamma.strata.basics.date.BusinessDayConventions;
import com.opengamma.strata.basics.date.HolidayCalendar;
import com.opengamma.strata.basics.date.HolidayCalendarId;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A trade's business days and payment lag.
 *
 * @param parts a day is closed if any of them closes it. With none, no date rolls and a lag counts weekdays.
 */
public record Calendar(List<Holidays> parts, int paymentLag) implements Serializable {
    public static Calendar none(int paymentLag) {
        return new Calendar(List.of(), paymentLag);
    }

    /** Takes names as a user writes them, joined by {@code +}, or refuses them. */
    public static Calendar of(String text, int paymentLag, Market market) {
        return text.isEmpty() || text.equalsIgnoreCase("none")
                ? none(paymentLag)
                : new Calendar(
                        Stream.of(text.split("[+|]", -1))
                                .map(part -> Holidays.of(part, market))
                                .toList(),
                        paymentLag);
    }

    public boolean isGiven() {
        return !parts.isEmpty();
    }

    /** A remark for each part whose holidays are not known up to a day. */
    List<String> doubts(LocalDate last) {
        return parts.stream()
                .filter(part -> part.lastYear() < last.getYear())
                .map(part -> "the holidays of the calendar " + Words.quote(part.name()) + " are known only up to "
                        + part.lastYear() + ", and the trade runs into " + last.getYear() + ": add holiday rows")
                .toList();
    }

    /** Modified following. */
    public LocalDate roll(LocalDate date) {
        return isGiven() ? BusinessDayConventions.MODIFIED_FOLLOWING.adjust(date, days()) : date;
    }

    /** Whether some convention takes a date to a given day: itself, or a business day next to it if it is closed. */
    boolean mayRoll(LocalDate date, LocalDate to) {
        HolidayCalendar days = days();
        return to.equals(days.nextOrSame(date)) || to.equals(days.previousOrSame(date));
    }

    /** The business days after one date and up to another. */
    public List<LocalDate> businessDays(LocalDate after, LocalDate last) {
        return last.isAfter(after)
                ? days().businessDays(after.plusDays(1), last.plusDays(1)).toList()
                : List.of();
    }

    /** When an event's cash is paid, in years. */
    public double payment(Time event) {
        if (paymentLag == 0) {
            return event.years();
        }
        LocalDate paid = days().shift(event.date(), paymentLag);
        return event.years() + ChronoUnit.DAYS.between(event.date(), paid) / Time.DAYS_A_YEAR;
    }

    public boolean isPaid(Time event) {
        return isPaidBefore(event, 0);
    }

    public boolean isPaidBefore(Time event, double time) {
        return payment(event) < time - Time.SAME;
    }

    private HolidayCalendar days() {
        return new Joined(parts.stream()
                .map(Holidays::closed)
                .reduce(Predicate::or)
                .orElseGet(() -> Holidays.weekends().closed()));
    }

    /** Gives Strata's date arithmetic to any set of closed days. */
    private record Joined(Predicate<LocalDate> closed) implements HolidayCalendar {
        @Override
        public boolean isHoliday(LocalDate date) {
            return closed.test(date);
        }

        @Override
        public HolidayCalendarId getId() {
            return HolidayCalendarId.of("Joined");
        }
    }
}
