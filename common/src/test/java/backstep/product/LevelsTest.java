package backstep.product;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.testing.Books;
import org.junit.jupiter.api.Test;

/** Splits, told and untold. */
class LevelsTest {
    private static final String NOTE =
            "product=note underlyings=A maturity=2027-06-21 start_date=2026-06-22 coupon=0.02 "
                    + "observation_dates=2026-09-21 autocall_barrier=1 knock_in_barrier=0.6";

    private static PricingResult price(String words, double atStart, double inSeptember, String more) {
        return Books.price(
                words,
                Books.MARKET + "fixing,A,,2026-06-22,," + atStart + "\nfixing,A,,2026-09-21,," + inSeptember + "\n"
                        + more,
                Method.PDE);
    }

    @Test
    void splitsCompoundAndLeaveTheCloseOfTheirOwnDay() {
        PricingResult split = price(NOTE, 660, 315, "split,A,,2026-09-21,,2\nsplit,A,,2026-12-21,,3");
        assertThat(split.message()).isEmpty();
        assertThat(split.price()).isEqualTo(price(NOTE, 110, 105, "").price());
    }

    @Test
    void anUntoldSplitIsANoteOnTheRowEvenWhereItSeemsToEndTheTrade() {
        assertThat(price(NOTE, 1100, 1050, "").message()).contains("jumps from 1050 on 2026-09-21 to 100 today");
        PricingResult called = price(NOTE, 11, 105, "");
        assertThat(called.status()).isEqualTo(Status.EXPIRED);
        assertThat(called.message()).contains("autocalled", "jumps from 11 on 2026-06-22 to 105", "split row");
    }

    @Test
    void aLevelInOtherSharesThanItsFixingFails() {
        PricingResult priced = price(NOTE + " initial_levels=220", 220, 210, "split,A,,2026-12-01,,2");
        assertThat(priced.status()).isEqualTo(Status.FAILED);
        assertThat(priced.message()).contains("column initial_levels", "220", "110 on 2026-06-22");
    }

    @Test
    void aJumpBeforeTheTradeStartedIsNotItsConcern() {
        assertThat(price(NOTE, 110, 105, "fixing,A,,2026-01-05,,900").message()).isEmpty();
    }

    @Test
    void anOptionsStrikeInAnotherUnitIsNoted() {
        assertThat(Books.price(Books.CALL + " strike=1.1", Books.MARKET, Method.ANALYTIC)
                        .message())
                .contains("the strike is 1.1% of today's level");
    }

    @Test
    void aLevelIsHeldToAStartOfTodayButNotToABadFixingThatItDoesNotNeed() {
        String note = Books.NOTE + " underlyings=A initial_levels=200 start_date=";
        assertThat(price(note + "2026-12-21", 1, 1, "fixing,A,,2026-12-21,,100").status())
                .isEqualTo(Status.FAILED);
        assertThat(price(note + "2026-12-18", 1, 1, "fixing,A,,2026-12-18,,#N/A")
                        .status())
                .isEqualTo(Status.OK);
    }
}
