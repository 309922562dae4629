package backstep.product;

import backstep.market.Time;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.time.LocalDate;
import java.time.Period;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Dates from a rule such as "every 3M". */
public final class Schedules {
    public static final int TRADING_DAYS = 252;

    private static final double SHORTEST_FIRST_PERIOD = 7 / Time.DAYS_A_YEAR;

    private Schedules() {}

    /**
     * A rule's dates after a trade's start, ending at maturity, which is never moved. They count forward where maturity is
     * a whole number of periods on, give or take its roll. Otherwise they count back, and a first period of under a week
     * joins the second.
     */
    public static List<Time> from(Time start, Period period, Time maturity, Calendar calendar, LocalDate asOf) {
        requireFew(period, start, maturity);
        OptionalInt whole = start.dated() && maturity.dated()
                ? wholePeriods(start.date(), period, maturity.date(), calendar)
                : OptionalInt.empty();
        if (whole.isPresent()) {
            Stream<Time> unrolled = IntStream.range(1, whole.getAsInt())
                    .mapToObj(count -> Time.of(asOf, start.date().plus(period.multipliedBy(count))));
            return rolled(unrolled, start, maturity, calendar, asOf);
        }
        double shortest = Math.min(SHORTEST_FIRST_PERIOD, years(period));
        Stream<Time> unrolled =
                back(period, start, maturity, asOf).filter(time -> time.years() - start.years() > shortest - Time.SAME);
        return rolled(unrolled, start, maturity, calendar, asOf);
    }

    /** For a trade whose start is not known: every date after a time, counted back from maturity. */
    public static List<Time> after(Time time, Period period, Time maturity, Calendar calendar, LocalDate asOf) {
        requireFew(period, time, maturity);
        return rolled(back(period, time, maturity, asOf), time, maturity, calendar, asOf);
    }

    /** The last date of a rule that is not after a time, counted back from maturity. */
    public static Time lastBy(Time time, Period period, Time maturity, Calendar calendar, LocalDate asOf) {
        Time earlier = Time.of(asOf, time.years() - 2 * years(period) - 2 * SHORTEST_FIRST_PERIOD);
        return after(earlier, period, maturity, calendar, asOf).stream()
                .filter(date -> !date.isAfter(time))
                .reduce(time, (first, later) -> later);
    }

    /** The time that is as long before one as another is after it: in whole months, where that gap is within a roll of them. */
    public static Time before(Time first, Time second, LocalDate asOf) {
        double gap = second.years() - first.years();
        long months = Math.round(12 * gap);
        return first.dated() && months > 0 && Math.abs(gap - months / 12.0) < SHORTEST_FIRST_PERIOD
                ? Time.of(asOf, first.date().minusMonths(months))
                : Time.of(asOf, first.years() - gap);
    }

    private static void requireFew(Period period, Time start, Time maturity) {
        if ((maturity.years() - start.years()) / years(period) > Limits.DATES) {
            throw new Refusal("the rule gives more than the limit of " + Words.count(Limits.DATES) + " dates");
        }
    }

    private static double years(Period period) {
        return period.toTotalMonths() / 12.0 + period.get(ChronoUnit.DAYS) / Time.DAYS_A_YEAR;
    }

    private static OptionalInt wholePeriods(LocalDate start, Period period, LocalDate maturity, Calendar calendar) {
        int reaching = 1;
        while (start.plus(period.multipliedBy(reaching)).isBefore(maturity)) {
            reaching++;
        }
        if (start.plus(period.multipliedBy(reaching)).equals(maturity)) {
            return OptionalInt.of(reaching);
        }
        return IntStream.of(reaching - 1, reaching)
                .filter(count -> count > 0 && calendar.mayRoll(start.plus(period.multipliedBy(count)), maturity))
                .findFirst();
    }

    /** The unrolled dates before maturity and after the start. */
    private static Stream<Time> back(Period period, Time start, Time maturity, LocalDate asOf) {
        return IntStream.iterate(1, count -> count + 1)
                .mapToObj(count -> maturity.dated()
                        ? Time.of(asOf, maturity.date().minus(period.multipliedBy(count)))
                        : Time.of(asOf, maturity.years() - count * years(period)))
                .takeWhile(time -> time.isAfter(start));
    }

    private static List<Time> rolled(Stream<Time> dates, Time start, Time maturity, Calendar calendar, LocalDate asOf) {
        return union(
                List.of(maturity),
                dates.map(time -> time.dated() ? Time.of(asOf, calendar.roll(time.date())) : time)
                        .filter(time -> time.isAfter(start) && maturity.isAfter(time))
                        .toList());
    }

    /** So many even steps from today, the last of them at maturity. */
    public static List<Time> even(int steps, Time maturity, LocalDate asOf) {
        return IntStream.rangeClosed(1, steps)
                .mapToObj(step -> step == steps ? maturity : Time.of(asOf, maturity.years() * step / steps))
                .toList();
    }

    /** Both schedules in order. Where two times coincide, the first schedule's stands. */
    public static List<Time> union(List<Time> first, List<Time> second) {
        NavigableMap<Double, Time> times = new TreeMap<>();
        Stream.concat(first.stream(), second.stream()).forEach(time -> {
            if (times.subMap(time.years() - Time.SAME, true, time.years() + Time.SAME, true)
                    .isEmpty()) {
                times.put(time.years(), time);
            }
        });
        return List.copyOf(times.values());
    }

    /** The position of a time in an ordered schedule, or a negative number. */
    public static int indexOf(List<Time> schedule, Time time) {
        return Collections.binarySearch(
                schedule, time, (a, b) -> a.coincides(b) ? 0 : Double.compare(a.years(), b.years()));
    }

    /** The days that a daily watch looks at, from today on, after the start and before maturity. */
    public static List<Time> daily(Time start, Time maturity, Calendar calendar, LocalDate asOf) {
        if (maturity.isPast()) {
            return List.of();
        }
        Stream<Time> days = calendar.isGiven()
                ? calendar.businessDays(asOf.minusDays(1), maturity.date()).stream()
                        .map(day -> Time.of(asOf, day))
                : Stream.concat(
                        Stream.of(Time.of(asOf, asOf)),
                        Schedules.even((int) Math.max(1, Math.round(TRADING_DAYS * maturity.years())), maturity, asOf)
                                .stream());
        // With a maturity in years, the business day that it falls on is maturity itself.
        return days.filter(day -> (day.isAfter(start) || (day.isToday() && !start.isFuture()))
                        && maturity.isAfter(day)
                        && !(day.dated() && day.isFuture() && day.date().equals(maturity.date())))
                .toList();
    }
}
