package backstep.product;

import backstep.market.Time;
import backstep.support.Refusal;
import backstep.support.Words;
import com.opengamma.strata.basics.date.DayCounts;
import java.util.Locale;
import java.util.stream.Stream;

/** How a period's length is counted. */
public enum DayCount {
    ACT_360("Act/360", 365 / 360.0),
    ACT_365F("Act/365F", 1),
    THIRTY_360("30/360", 1),
    ACT_ACT("Act/Act", 1);

    private final String text;

    /** Of a year that is given as a number, and so has no calendar days. */
    private final double year;

    DayCount(String text, double year) {
        this.text = text;
        this.year = year;
    }

    /** In any case, and with Actual for Act. */
    public static DayCount of(String text) {
        String bare = text.toLowerCase(Locale.ROOT)
                .replace("actual", "act")
                .replace("fixed", "f")
                .replaceAll("isda|[\\s()]", "");
        return Stream.of(values())
                .filter(count -> count.text.equalsIgnoreCase(bare))
                .findFirst()
                .orElseThrow(
                        () -> new Refusal(Words.quote(text) + " is not one of Act/360, Act/365F, 30/360, Act/Act"));
    }

    /** 30/360 and Act/Act are those of ISDA. */
    public double between(Time from, Time to) {
        if (!to.isAfter(from) || !from.dated() || !to.dated()) {
            return year * Math.max(to.years() - from.years(), 0);
        }
        return (switch (this) {
                    case ACT_360 -> DayCounts.ACT_360;
                    case ACT_365F -> DayCounts.ACT_365F;
                    case THIRTY_360 -> DayCounts.THIRTY_360_ISDA;
                    case ACT_ACT -> DayCounts.ACT_ACT_ISDA;
                })
                .yearFraction(from.date(), to.date());
    }
}
