package backstep.market;

import backstep.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;

/**
 * A moment, in Act/365F years from the valuation date.
 *
 * @param date the day it falls on, which is the nearest one for a time given in years
 * @param dated whether it was given as a date or a tenor
 */
public record Time(double years, LocalDate date, boolean dated) implements Serializable {
    /** Times this close, a thirtieth of a second, are one: 0.0833333333333 is a twelfth. */
    public static final double SAME = 1e-9;

    public static final double DAYS_A_YEAR = 365;

    public static Time of(LocalDate asOf, LocalDate date) {
        return new Time(ChronoUnit.DAYS.between(asOf, date) / DAYS_A_YEAR, date, true);
    }

    public static Time of(LocalDate asOf, double years) {
        return new Time(years, asOf.plusDays(Math.round(years * DAYS_A_YEAR)), false);
    }

    public boolean isPast() {
        return years < -SAME;
    }

    public boolean isToday() {
        return Math.abs(years) <= SAME;
    }

    public boolean isFuture() {
        return years > SAME;
    }

    public boolean isAfter(Time other) {
        return years > other.years + SAME;
    }

    public boolean coincides(Time other) {
        return Math.abs(years - other.years) <= SAME;
    }

    /** As a table would hold it. */
    public String text() {
        return dated ? date.toString() : Words.number(years, 12);
    }
}
