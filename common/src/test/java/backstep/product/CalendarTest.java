package backstep.product;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import backstep.engine.solver.Method;
import backstep.io.table.Fault;
import backstep.testing.Books;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CalendarTest {
    private static List<LocalDate> closedWeekdays(String name, String rows, LocalDate first, LocalDate last) {
        Set<LocalDate> open = Set.copyOf(
                Calendar.of(name, 0, Books.market(Books.MARKET + rows)).businessDays(first.minusDays(1), last));
        return first.datesUntil(last.plusDays(1))
                .filter(day -> day.getDayOfWeek().getValue() < 6 && !open.contains(day))
                .toList();
    }

    private static List<Integer> closedInChristmasWeek(String name, String rows) {
        return closedWeekdays(name, rows, LocalDate.of(2026, 12, 21), LocalDate.of(2026, 12, 25)).stream()
                .map(LocalDate::getDayOfMonth)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "XNYS", "XSWX", "XETR", "XPAR", "XAMS", "XLON", "XTKS", "XNAS", "XMIL", "XMAD", "XHKG", "XKRX", "XSHG",
                "XSES"
            })
    void anExchangeIsShutWhenAnIndependentSourceSays(String exchange) throws IOException {
        List<LocalDate> expected =
                Files.readAllLines(Path.of("src/test/resources/calendars/closed.txt"), UTF_8).stream()
                        .map(line -> line.split(" "))
                        .filter(words -> words[0].equals(exchange))
                        .flatMap(words -> Stream.of(words).skip(2).map(day -> LocalDate.parse(words[1] + "-" + day)))
                        .toList();
        Set<Integer> years = expected.stream().map(LocalDate::getYear).collect(Collectors.toSet());
        assertThat(closedWeekdays(exchange, "", LocalDate.of(2015, 1, 1), LocalDate.of(2035, 12, 31)))
                .filteredOn(day -> years.contains(day.getYear()))
                .isEqualTo(expected)
                .hasSizeGreaterThan(35);
    }

    @Test
    void aTradeThatRunsPastACalendarsKnownYearsIsWarnedOf() {
        BiFunction<String, String, String> message =
                (words, rows) -> Books.price(Books.CALL + " " + words, Books.MARKET + rows, Method.ANALYTIC)
                        .message();
        assertThat(message.apply("calendar=XNAS+XSHG", ""))
                .contains("'XSHG' are known only up to 2026", "into 2027")
                .doesNotContain("XNAS");
        assertThat(message.apply("calendar=XSHG", "holiday,XSHG,,2027-10-01,,1"))
                .isEmpty();
        assertThat(message.apply("calendar=XHKG", "")).isEmpty();
        assertThat(message.apply("calendar=XHKG maturity=30", "")).contains("up to 2049");
        assertThat(message.apply("calendar=ISLAND", "holiday,ISLAND,,2026-12-23,,1"))
                .contains("up to 2026");
    }

    @Test
    void holidayRowsCloseAndOpenDaysUnderAnyOfACalendarsNames() {
        String rows =
                "holiday,xnys,,2026-12-22,,1.0\nholiday,NYSE,,2026-12-25,,0E+00\nholiday,Island,,2026-12-23,,yes\n";
        assertThat(closedInChristmasWeek("NYSE", rows)).containsExactly(22);
        assertThat(closedInChristmasWeek("ISLAND", rows)).containsExactly(23);
        assertThat(closedInChristmasWeek("XNYS+XLON+island", rows)).containsExactly(22, 23, 25);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "holiday,XLON,,2026-12-22,,2; neither true nor false",
                "holiday,XLON,,0.5,,1; needs a calendar date",
                "holliday,XLON,,2026-12-22,,1; did you mean 'holiday'"
            })
    void aBadRowFailsItsOwnCalendarAlone(String row, String cause) {
        assertThatThrownBy(() -> closedInChristmasWeek("XLON", row)).hasMessageContaining(cause);
        assertThat(closedInChristmasWeek("XSWX", row)).containsExactly(24, 25);
    }

    @Test
    void aNewCalendarThatIsNearlyAKnownOneGetsAWarning() {
        assertThat(Fault.join(Books.readMarket(Books.MARKET + "holiday,NYES,,2026-12-22,,1", Books.AS_OF)
                        .warnings()))
                .contains("starts a new calendar", "'NYSE'");
    }

    /** The mean equinox of Meeus (1998), chapter 27, is good to 20 minutes, so the years in which it is nearer to midnight are left out. */
    @ParameterizedTest
    @ValueSource(strings = {"XTKS", "Tokyo"})
    void tokyoIsShutOnTheEquinoxes(String name) {
        for (int year = 2027; year < 2100; year++) {
            double y = (year - 2000) / 1000.0;
            for (double julian : new double[] {
                2451623.80984 + 365242.37404 * y + 0.05169 * y * y, 2451810.21715 + 365242.01767 * y - 0.11575 * y * y
            }) {
                double day = julian - 2440587.5 + 9 / 24.0;
                LocalDate equinox = LocalDate.ofEpochDay((long) day);
                if (Math.abs(day - Math.rint(day)) > 0.02
                        && equinox.getDayOfWeek().getValue() < 6) {
                    assertThat(closedWeekdays(name, "", equinox, equinox)).containsExactly(equinox);
                }
            }
        }
        assertThat(closedWeekdays(name, "", LocalDate.of(2036, 3, 1), LocalDate.of(2036, 3, 31)))
                .containsExactly(LocalDate.of(2036, 3, 20));
    }
}
