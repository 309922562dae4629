package backstep.product;

import backstep.market.Time;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.time.LocalDate;
import java.time.Period;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Dates from a rule such as "every 3M". */
public final class Schedules {
    private Schedules() {}

    /** Counts back from maturity, which is included and never moved, to the start, which is not included. */
    public static List<Time> every(Period period, Time start, Time maturity, Calendar calendar, LocalDate asOf) {
        double length = period.toTotalMonths() / 12.0 + period.get(ChronoUnit.DAYS) / Time.DAYS_A_YEAR;
        if ((maturity.years() - start.years()) / length > Limits.DATES) {
            throw new Refusal("the rule gives more than the limit of " + Words.count(Limits.DATES) + " dates");
        }
        Deque<Time> times = new ArrayDeque<>(List.of(maturity));
        for (int back = 1; ; back++) {
            Time unrolled = maturity.dated()
                    ? Time.of(asOf, maturity.date().minus(period.multipliedBy(back)))
                    : Time.of(asOf, maturity.years() - back * length);
            if (!unrolled.isAfter(start)) {
                return List.copyOf(times);
            }
            Time rolled = maturity.dated() ? Time.of(asOf, calendar.roll(unrolled.date())) : unrolled;
            if (rolled.isAfter(start) && times.getFirst().isAfter(rolled)) {
                times.addFirst(rolled);
            }
        }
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
}
