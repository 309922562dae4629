package backstep.product.swap;

import backstep.market.Time;
import backstep.product.DayCount;
import java.io.Serializable;
import java.util.List;

/**
 * The periods of one side of a swap.
 *
 * @param dates the start of the first, and then the end of each
 */
public record Leg(List<Time> dates, DayCount dayCount) implements Serializable {
    int periods() {
        return Math.max(dates.size() - 1, 0);
    }

    Time start(int period) {
        return dates.get(period);
    }

    Time end(int period) {
        return dates.get(period + 1);
    }

    double length(int period) {
        return dayCount.between(start(period), end(period));
    }

    /** With the periods that start at a time or later. */
    Leg from(double time) {
        return new Leg(
                dates.stream().filter(date -> date.years() >= time - Time.SAME).toList(), dayCount);
    }
}
