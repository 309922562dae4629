package backstep.product;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.market.Market;
import backstep.market.Time;
import java.time.LocalDate;
import java.time.Period;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class SchedulePropertiesTest {
    private static final LocalDate FIRST = LocalDate.of(2024, 1, 1);
    private static final List<String> CALENDARS = List.of("none", "XNYS", "XSWX", "XTKS", "XLON+XETR");

    private static Calendar calendar(int index) {
        return Calendar.of(CALENDARS.get(index), 0, Market.empty(FIRST));
    }

    private static List<LocalDate> dates(
            LocalDate start, Period period, LocalDate maturity, Calendar calendar, LocalDate asOf) {
        return Schedules.from(Time.of(asOf, start), period, Time.of(asOf, maturity), calendar, asOf).stream()
                .map(Time::date)
                .toList();
    }

    @Property(seed = "11", tries = 500)
    void wholePeriodsGiveThatManyDatesHoweverMaturityWasRolled(
            @ForAll @IntRange(max = 1500) int day,
            @ForAll @IntRange(min = 1, max = 12) int months,
            @ForAll @IntRange(min = 1, max = 12) int periods,
            @ForAll @IntRange(max = 4) int index) {
        Calendar calendar = calendar(index);
        LocalDate start = FIRST.plusDays(day);
        LocalDate end = start.plusMonths((long) months * periods);
        List<LocalDate> before = calendar.businessDays(end.minusDays(15), end);
        LocalDate following =
                calendar.businessDays(end.minusDays(1), end.plusDays(15)).get(0);
        for (LocalDate maturity : List.of(end, following, before.get(before.size() - 1))) {
            List<LocalDate> dates = dates(start, Period.ofMonths(months), maturity, calendar, FIRST);
            assertThat(dates).hasSize(periods).endsWith(maturity);
            for (int i = 1; i < periods; i++) {
                assertThat(dates.get(i - 1)).isEqualTo(calendar.roll(start.plusMonths((long) months * i)));
            }
        }
    }

    @Property(seed = "12", tries = 500)
    void anyRuleGivesOrderedBusinessDaysThatDoNotDependOnTheValuationDate(
            @ForAll @IntRange(max = 1500) int day,
            @ForAll @IntRange(min = 1, max = 900) int length,
            @ForAll @IntRange(max = 3) int months,
            @ForAll @IntRange(min = 1, max = 20) int days,
            @ForAll @IntRange(max = 4) int index) {
        Calendar calendar = calendar(index);
        LocalDate start = FIRST.plusDays(day);
        LocalDate maturity = start.plusDays(length);
        Period period = months > 0 ? Period.ofMonths(months) : Period.ofDays(days);
        List<LocalDate> dates = dates(start, period, maturity, calendar, start);
        assertThat(dates)
                .isSorted()
                .doesNotHaveDuplicates()
                .allMatch(start::isBefore)
                .endsWith(maturity)
                .isEqualTo(dates(start, period, maturity, calendar, start.plusDays(length / 2)));
        assertThat(dates.subList(0, dates.size() - 1))
                .allMatch(date -> calendar.roll(date).equals(date));
    }

    @Property(seed = "13", tries = 500)
    void theFirstPeriodIsFromAWeekToAPeriodAndAWeek(
            @ForAll @IntRange(max = 1500) int day,
            @ForAll @IntRange(min = 7, max = 900) int length,
            @ForAll @IntRange(min = 1, max = 12) int months) {
        LocalDate start = FIRST.plusDays(day);
        assertThat(dates(start, Period.ofMonths(months), start.plusDays(length), calendar(0), FIRST)
                        .get(0))
                .isBetween(
                        start.plusDays(7), start.plusDays(7).plusMonths(months).plusDays(3));
    }
}
