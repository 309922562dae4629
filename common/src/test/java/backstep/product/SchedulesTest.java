package backstep.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.note.NoteTerms;
import backstep.product.option.OptionTerms;
import backstep.testing.Books;
import java.util.List;
import org.junit.jupiter.api.Test;

class SchedulesTest {
    private static List<String> dates(String words) {
        return ((OptionTerms) Books.trade(Books.PUT + " " + words, Books.AS_OF).terms())
                .exerciseDates().stream().map(Time::text).toList();
    }

    @Test
    void aRuleCountsBackFromMaturityAndRollsByModifiedFollowing() {
        // 31 July 2027 is a Saturday, 31 January a Sunday, and maturity itself a Sunday.
        assertThat(dates("maturity=2027-10-31 calendar=NYSE"))
                .containsExactly("2027-01-29", "2027-04-30", "2027-07-30", "2027-10-31");
        assertThat(dates("maturity=2027-10-31"))
                .containsExactly("2027-01-31", "2027-04-30", "2027-07-31", "2027-10-31");
    }

    @Test
    void holidaysOfEveryJoinedCalendarCount() {
        // Good Friday and Easter Monday are 26 and 29 March 2027. New York's exchange opens on the Monday.
        assertThat(dates("maturity=2027-06-26 calendar=NYSE")).contains("2027-03-29");
        assertThat(dates("maturity=2027-06-26 calendar=nyse+TARGET")).contains("2027-03-30");
    }

    @Test
    void withAMaturityInYearsAMonthIsATwelfthAndTodayIsLeftOut() {
        assertThat(dates("maturity=0.75")).containsExactly("0.25", "0.5", "0.75");
    }

    @Test
    void listedTimesAreSortedAndNeverMovedAndMaturityCounts() {
        assertThat(dates("maturity=1Y calendar=NYSE exercise_dates=0.5|2027-01-02|3M"))
                .containsExactly("2027-01-02", "2027-03-21", "0.5", "2027-12-21");
    }

    @Test
    void aPaymentLagDiscountsByBusinessDays() {
        // From Thursday 23 December 2027, over Christmas on the Friday and a weekend, two days end on Tuesday.
        String trade = Books.CALL + " maturity=2027-12-23 calendar=NYSE";
        double lagged = Books.price(trade + " payment_lag=2", Books.MARKET, Method.ANALYTIC)
                .price()
                .value();
        assertThat(lagged
                        / Books.price(trade, Books.MARKET, Method.ANALYTIC)
                                .price()
                                .value())
                .isCloseTo(Math.exp(-0.05 * 5 / 365), within(1e-12));
    }

    @Test
    void aMaturedOptionIsWorthItsPayoffUntilItIsPaid() {
        String trade = Books.CALL + " maturity=2026-12-18 calendar=NYSE";
        PricingResult unpaid =
                Books.price(trade + " payment_lag=2", Books.MARKET + "fixing,A,,2026-12-18,,107", Method.BDNN);
        Books.assertAgree(unpaid.price(), 7 * Math.exp(-0.05 / 365));
        assertThat(Books.price(trade + " payment_lag=2", Books.MARKET, Method.BDNN)
                        .message())
                .contains("no fixing of 'A' on 2026-12-18");
        assertThat(Books.price(trade, Books.MARKET_HEADER, Method.BDNN).status())
                .isEqualTo(Status.EXPIRED);
    }

    @Test
    void aMaturityThatWasRolledAddsNoPeriod() {
        assertThat(dates("start_date=2026-12-18 maturity=2027-09-20 calendar=XNYS"))
                .containsExactly("2027-03-18", "2027-06-21", "2027-09-20");
    }

    @Test
    void aStartOnTheThirtyFirstKeepsToMonthEnds() {
        assertThat(dates("start_date=2026-10-31 maturity=2027-02-28 exercise_dates=every1M"))
                .containsExactly("2026-11-30", "2026-12-31", "2027-01-31", "2027-02-28");
    }

    @Test
    void aFirstPeriodOfUnderAWeekIsDroppedOnlyWhereTheStartIsKnown() {
        assertThat(dates("start_date=2026-12-21 maturity=2027-06-24")).containsExactly("2027-03-24", "2027-06-24");
        assertThat(dates("maturity=2027-06-24")).containsExactly("2026-12-24", "2027-03-24", "2027-06-24");
    }

    @Test
    void anAmericanThatStartsLaterCannotBeExercisedBeforeThen() {
        // So deep in the money it is exercised on its first day: the strike and the share are both paid in half a year.
        String put = Books.CALL + " right=put strike=400 exercise=american start_date=0.5";
        Books.assertAgree(
                Books.price(put, Books.MARKET, Method.PDE).price(),
                new Estimate(400 * Math.exp(-0.025) - 100 * Math.exp(-0.005), 1e-4));
    }

    @Test
    void aCallRuleThatCountsBackStillMeetsTheCouponsThatCountForward() {
        NoteTerms note = (NoteTerms)
                Books.trade(Books.NOTE + " start_date=2026-12-31 maturity=2027-09-30 call_dates=every6M", Books.AS_OF)
                        .terms();
        assertThat(note.callDates()).map(Time::text).containsExactly("2027-03-31", "2027-09-30");
    }

    @Test
    void aNoteThatSeemsNewButHasACouponThisWeekSaysSo() {
        String note = Books.NOTE + " underlyings=A maturity=2027-12-23 initial_levels=";
        assertThat(Books.price(note + 100, Books.MARKET, Method.PDE).message()).contains("2026-12-23", "start_date");
        assertThat(Books.price(note + 95, Books.MARKET, Method.PDE).message()).isEmpty();
    }
}
