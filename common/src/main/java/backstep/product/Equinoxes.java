package backstep.product;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.temporal.TemporalAdjusters;

/** Japan's holidays around the equinoxes, which Strata's calendar has a day off in most years from 2032. */
final class Equinoxes {
    static final String JAPAN = "JPTO";

    /** The mean equinoxes of 1980 in Japan's time, as days of March and of September, and the year's excess over 365 days. */
    private static final double SPRING = 20.8431;

    private static final double AUTUMN = 23.2488;
    private static final double DRIFT = 0.242194;

    private Equinoxes() {}

    /** Whether {@link #closesJapan} knows all the holidays that may fall on a day. */
    static boolean isNear(LocalDate date) {
        return date.getYear() >= 2003 && (date.getMonth() == Month.MARCH || date.getMonth() == Month.SEPTEMBER);
    }

    /** An equinox on a Sunday closes the Monday. September's third Monday is closed too, and so is a lone day between the two. */
    static boolean closesJapan(LocalDate date) {
        boolean spring = date.getMonth() == Month.MARCH;
        int years = date.getYear() - 1980;
        int leapDays = years / 4 - (date.getYear() >= 2100 ? 1 : 0);
        LocalDate equinox = date.withDayOfMonth((int) ((spring ? SPRING : AUTUMN) + DRIFT * years) - leapDays);
        LocalDate monday = date.with(TemporalAdjusters.dayOfWeekInMonth(3, DayOfWeek.MONDAY));
        return date.getDayOfWeek().compareTo(DayOfWeek.FRIDAY) > 0
                || date.equals(equinox.getDayOfWeek() == DayOfWeek.SUNDAY ? equinox.plusDays(1) : equinox)
                || (!spring && date.equals(monday))
                || (!spring && date.equals(monday.plusDays(1)) && equinox.equals(monday.plusDays(2)));
    }
}
