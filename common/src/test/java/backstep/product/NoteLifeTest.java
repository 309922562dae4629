package backstep.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.math.sampling.Estimate;
import backstep.pricing.EventProbability;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.testing.Books;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rolls notes through their lives along a path that stands still around each event. */
class NoteLifeTest {
    private static final LocalDate START = LocalDate.of(2027, 1, 12);
    private static final List<LocalDate> DATES = Stream.of(3, 6, 9, 12)
            .map(START::plusMonths)
            .map(day -> day.with(DayOfWeek.TUESDAY))
            .toList();
    private static final String NOTE =
            "product=note underlyings=A start_date=" + START + " maturity=" + DATES.get(3) + " observation_dates="
                    + DATES.stream().map(LocalDate::toString).collect(Collectors.joining("|"))
                    + " coupon=0.04 coupon_barrier=0.8 memory=true knock_in_barrier=0.6 knock_in_watch=observation autocall_barrier=1.1 gearing=1.5";

    /** The spot is the next event's fixing until a week after it. */
    private static PricingResult on(LocalDate day, String trade, double[] path, Method method) {
        int period = (int) DATES.stream()
                .limit(3)
                .filter(date -> date.plusDays(7).isBefore(day))
                .count();
        StringBuilder market = new StringBuilder(Books.MARKET_HEADER + "rate,USD,,,,0.03\nvol,A,,,,0.25\nfixing,A,,"
                + START + ",,100\nspot,A,,,," + path[period]);
        IntStream.range(0, 4)
                .filter(i -> DATES.get(i).isBefore(day))
                .forEach(i -> market.append("\nfixing,A,," + DATES.get(i) + ",," + path[i]));
        return Books.price(
                trade, Books.readMarket(market.toString(), day).market(), method, Books.DEFAULTS, ExtraOutputs.NONE);
    }

    @ParameterizedTest
    @CsvSource({"BDNN,0", "LSMC,2", "PDE,0", "PDE,2"})
    void thePriceMovesByTheCashPaidAndNoMore(Method method, int lag) {
        // A coupon; a knock-in and a missed coupon; both coupons; then the geared loss and the last coupon.
        double[] path = {95, 50, 92, 88};
        double[] cash = {0.04, 0, 0.08, 0.04 + 1 - 1.5 * 0.12};
        for (int event = 0; event < 4; event++) {
            Estimate before = on(DATES.get(event).minusDays(1), NOTE + " payment_lag=" + lag, path, method)
                    .price();
            for (int day = 0; day <= lag + 1; day++) {
                Estimate now = on(DATES.get(event).plusDays(day), NOTE + " payment_lag=" + lag, path, method)
                        .price();
                double paid = day == lag + 1 ? cash[event] : 0;
                // A day's carry and time decay stay under 7 basis points on this path.
                assertThat(before.value() - now.value())
                        .as("event %d, day %d", event, day)
                        .isCloseTo(paid, within(7e-4 + 4 * Math.hypot(before.error(), now.error())));
                before = now;
            }
        }
        assertThat(on(DATES.get(3).plusDays(lag + 1L), NOTE + " payment_lag=" + lag, path, method)
                        .status())
                .isEqualTo(Status.EXPIRED);
    }

    @Test
    void anAutocallPaysItsCouponsAndIsExpiredOncePaid() {
        double[] path = {70, 110, 110, 110};
        PricingResult today = on(DATES.get(1), NOTE + " payment_lag=2", path, Method.BDNN);
        Books.assertAgree(today.price(), 1.08 * Math.exp(-0.03 * 2 / 365));
        assertThat(today.chances())
                .extracting(EventProbability::outcome)
                .containsExactly(Outcome.AUTOCALL, Outcome.COUPON);
        Books.assertAgree(
                on(DATES.get(1).plusDays(2), NOTE + " payment_lag=2", path, Method.BDNN)
                        .price(),
                1.08);
        assertThat(on(DATES.get(1).plusDays(3), NOTE + " payment_lag=2", path, Method.BDNN)
                        .message())
                .isEqualTo("autocalled on " + DATES.get(1));
    }

    @Test
    void aCallTodayPaysTheCouponOnlyOnAnObservationDate() {
        String rich =
                "product=note underlyings=A maturity=1 coupon=0.3 knock_in_barrier=0 call_dates=0 observation_dates=";
        Books.assertAgree(Books.price(rich + "0|0.5", Books.MARKET, Method.LSMC).price(), 1.3);
        Books.assertAgree(Books.price(rich + "0.5", Books.MARKET, Method.LSMC).price(), 1);
    }

    @Test
    void aDailyWatchTakesTheSuppliedFixingsOrNeedsEveryBusinessDay() {
        String trade =
                "product=note underlyings=A maturity=1 observation_dates=1 coupon=0 knock_in_barrier=0.7 knock_in_watch=daily start_date=2026-12-15";
        String market = Books.MARKET + "fixing,A,,2026-12-15,,100\nfixing,A,,2026-12-17,,70\n";
        Books.assertAgree(
                Books.price(trade, market, Method.BDNN).price(),
                Math.exp(-0.05) - Books.blackScholes(-1, 100, 100, 0.05, 0.01, 0.2, 1) / 100);
        assertThat(Books.price(trade + " calendar=NYSE", market, Method.BDNN).message())
                .contains("column knock_in_watch", "no fixing of 'A' on 2026-12-16");
    }
}
