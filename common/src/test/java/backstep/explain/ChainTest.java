package backstep.explain;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.Solved;
import backstep.testing.Books;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChainTest {
    private static final String MARKET = Books.MARKET
            + "fixing,A,,2026-09-18,,100\nfixing,B,,2026-09-18,,90\nfixing,A,,2026-12-18,,100\nfixing,B,,2026-12-18,,80\n";

    private static Solved solved(String words, String market, LocalDate asOf) {
        Market quotes = Books.readMarket(market, asOf).market();
        return new Pricer(quotes, Books.DEFAULTS, ExtraOutputs.NONE)
                .price(Books.trade(words, quotes), "here", Method.LSMC, Workers.local())
                .solved();
    }

    /** The notes pass a coupon date, over which one cause takes the remainder in a run. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                Books.NOTE + " memory=yes",
                Books.NOTE + " call_dates= autocall_barrier=1.02 knock_in_barrier=0.9 knock_in_watch=observation",
                Books.PUT
            })
    void theStepsAddUpToTheChangeBeforeAnyTakesTheRemainder(String trade) {
        String words = trade + " start_date=2026-09-18 maturity=2027-12-18";
        String spots = MARKET.replace("spot,A,,,,100", "spot,A,,,,96");
        Solved first = solved(words, MARKET.replaceAll(".*2026-12-18.*\n", ""), LocalDate.of(2026, 12, 17));
        Solved last = solved(words, spots.replace("vol,A,,,,0.2", "vol,A,,,,0.22"), Books.AS_OF);
        List<Problem> between = Stream.of(MARKET, spots)
                .map(market -> Books.problem(words, market, Books.DEFAULTS))
                .toList();
        List<Estimate> steps = new Chain(first, between, last).uncut(Workers.local());
        assertThat(steps).hasSize(3).allMatch(step -> Math.abs(step.value()) > 4 * step.error());
        Books.assertAgree(
                steps.stream().reduce((a, b) -> a.minus(b.times(-1))).orElseThrow(),
                last.continuation().minus(first.continuation()));
    }
}
