package backstep.io.input;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.io.table.Fault;
import backstep.market.Time;
import backstep.product.note.NoteTerms;
import backstep.testing.Books;
import org.junit.jupiter.api.Test;

class SkippingRuleTest {
    private static String faults(String words) {
        return Fault.join(Books.read(Books.row(words)).faults());
    }

    @Test
    void theSkippedDatesCountFromTheStartAndNotFromToday() {
        String note = Books.NOTE + " start_date=2026-06-15 maturity=2027-09-15 call_dates=Every3MSkip3";
        assertThat(((NoteTerms) Books.trade(note, Books.AS_OF).terms()).callDates())
                .extracting(Time::text)
                .containsExactly("2027-06-15", "2027-09-15");
    }

    @Test
    void aSkipNeedsAStartAndMustLeaveADate() {
        assertThat(faults(Books.PUT + " exercise_dates=every3Mskip1")).contains("needs a start_date");
        assertThat(faults(Books.NOTE + " call_dates=every3Mskip4")).contains("skips all of its 4 dates");
        assertThat(faults(Books.NOTE + " call_dates=every3Mskip-1")).contains("is not a rule");
    }
}
