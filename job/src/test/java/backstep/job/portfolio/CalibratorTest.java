package backstep.job.portfolio;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.testing.Runs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CalibratorTest {
    @TempDir
    Path folder;

    @Test
    void eachQuoteInUseHasARowAndABadExpiryFailsOnlyItsTrades() throws IOException {
        String market = Files.readString(Runs.cases("skew").resolve("market.csv"))
                .replaceAll("(?m)^(vol,N01,,2027-12-21,272[.0-9]*),.*$", "$1,0.6");
        Files.writeString(folder.resolve("market.csv"), market + "spot,FLAT,,,,10\nvol,FLAT,,,,0.2\n");
        Files.writeString(folder.resolve("trades.csv"), """
                trade_id,product,underlyings,maturity,right,strike
                mixed,option,N00|FLAT,1Y,put,40
                short,option,N01,6M,put,260
                long,option,N01,1Y,put,260
                over,option,N02,2026-01-05,put,300
                unknown,option,N99,1Y,put,300
                """);
        Path out = folder.resolve("out");
        Runs.run(Runs.price(folder, out)).expect(3);
        assertThat(Runs.query(out, "describe calibration"))
                .extracting(row -> row.get(0))
                .containsExactly("as_of", "name", "time", "strike", "quoted_vol", "model_vol", "swap_end");
        assertThat(
                        Runs.query(
                                out,
                                "select name, count(*), count(strike), max(abs(model_vol - quoted_vol)) < 1e-6 from calibration group by name order by name"))
                .containsExactly(
                        List.of("FLAT", 1L, 0L, true),
                        List.of("N00", 150L, 150L, true),
                        List.of("N01", 60L, 60L, true));
        assertThat(Runs.query(out, "select status from prices").stream().map(row -> row.get(0)))
                .containsExactly("ok", "ok", "failed", "expired", "failed");
        assertThat(Runs.value(out, "select message from prices where trade_id = 'long'")
                        .toString())
                .contains("'N01'", "expiry 2027-12-21", "model.max-quote-move");
    }
}
