package backstep.job.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.api.Backstep;
import backstep.api.MarketData;
import backstep.api.TradeSpec;
import backstep.job.testing.Runs;
import backstep.support.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands on books of swaps and swaptions. */
class RateCommandsTest {
    private static final Path SAMPLE = Runs.ROOT.resolve("conf/sample/rates");
    private static final String HEADER =
            "trade_id,product,side,fixed_rate,start_date,maturity,fixed_dates,exercise_dates\n";

    @TempDir
    private Path folder;

    private static List<String> as(String command, List<String> words) {
        return Stream.concat(Stream.of(command), words.stream().skip(1)).toList();
    }

    private static String market(double rate, double sigma, int lastFixing) {
        return "kind,name,name2,date,value\nrate,USD,,," + rate
                + "\nhull_white,USD,mean_reversion,,0.05\nhull_white,USD,sigma,," + sigma + "\n"
                + LocalDate.of(2026, 9, 18)
                        .datesUntil(LocalDate.of(2026, 12, lastFixing + 1))
                        .map(day -> "fixing,USD,," + day + ",0.036\n")
                        .collect(Collectors.joining());
    }

    @ParameterizedTest
    @ValueSource(strings = {"hull-white", "lmm"})
    void eachModelReportsItsFit(String model) {
        Path run = folder.resolve("run");
        Runs.run(Runs.price(
                        SAMPLE,
                        run,
                        "--rates",
                        model,
                        "--hybrid",
                        "--buckets",
                        "--only",
                        "BERM-10NC2",
                        "--tolerance",
                        3))
                .expect(0);
        assertThat(
                        Runs.value(
                                run,
                                "select count(*) from calibration where name = 'USD' and swap_end > 10 and abs(model_vol - quoted_vol) < 1e-9"))
                .isEqualTo(5L);
        assertThat(
                        Runs.value(
                                run,
                                "select count(*) from parameters where parameter = 'sigma' and fitted and value between 0.005 and 0.02"))
                .isEqualTo(5L);
        assertThat(
                        (double)
                                Runs.value(
                                        run,
                                        "select sum(case greek when 'vega' then value else -value end) from greeks where greek like 'vega%'"))
                .isCloseTo(0, within(1e-9));
    }

    @Test
    void aSetWithASwapMovesItsRatesWhateverThePartitions() {
        for (int partitions : new int[] {1, 3}) {
            Runs.run(as(
                            "exposure",
                            Runs.price(
                                    SAMPLE,
                                    folder.resolve("run" + partitions),
                                    "--reporting-currency",
                                    "USD",
                                    "--dates",
                                    "every 12M",
                                    "--tolerance",
                                    5,
                                    "--set",
                                    "exposure.paths=8192",
                                    "--partitions",
                                    partitions)))
                    .expect(0);
        }
        Path run = folder.resolve("run1");
        assertThat(Runs.query(run, "from exposure")).isEqualTo(Runs.query(folder.resolve("run3"), "from exposure"));
        double gap = (double) Runs.value(
                run, "select (select value from netting) - sum(value) from prices where trade_id <> 'BOND-10NC3'");
        assertThat((String) Runs.value(run, "select message from netting"))
                .contains("which adds " + Words.number(gap) + " to that of its trades in prices/");
        assertThat((double) Runs.value(run, "select sum(cva) / (select cva from netting) from allocation"))
                .isCloseTo(1, within(1e-9));
        assertThat(Runs.run(as(
                                "exposure",
                                Runs.price(
                                        SAMPLE,
                                        folder.resolve("lmm"),
                                        "--reporting-currency",
                                        "USD",
                                        "--rates",
                                        "lmm")))
                        .expect(2)
                        .err())
                .contains("hull-white alone");
    }

    /** The swap pays on the Friday between the two nights, and the third trade is exercised then. */
    @Test
    void aNightIsExplainedByTimeCashRatesAndVolatility() throws IOException {
        Path trades = Files.writeString(
                folder.resolve("trades.csv"),
                HEADER + "swap,swap,pay,0.03,2026-09-18,2028-09-18,every 3M,\n"
                        + "option,swaption,pay,0.04,2027-12-18,2032-12-18,every 12M,2027-12-18|2029-12-18\nused,swaption,pay,0.01,2026-12-18,2028-12-18,every 12M,2026-12-18\n");
        Files.writeString(folder.resolve("market.csv"), market(0.041, 0.011, 20));
        Path run = folder.resolve("run");
        Runs.run(as(
                        "explain",
                        Runs.price(
                                folder,
                                run,
                                "--previous-as-of",
                                "2026-12-17",
                                "--previous-trades",
                                trades,
                                "--method",
                                "bdnn,pde",
                                "--previous-market",
                                Files.writeString(folder.resolve("old.csv"), market(0.04, 0.01, 16)),
                                "--lifecycle",
                                Files.writeString(
                                        folder.resolve("events.csv"),
                                        "trade_id,event,date\nused,exercised,2026-12-18\n"))))
                .expect(0);
        assertThat((double) Runs.value(run, "select cash from pnl where trade_id = 'swap'"))
                .isCloseTo(Math.pow(1.0001, 91) - 1 - 0.03 * 91 / 360, within(1e-13));
        assertThat(
                        Runs.value(
                                run,
                                "select count(*) from prices where message like '%explain%' or message like '%counts as a loss%'"))
                .isEqualTo(0L);
        assertThat(
                        Runs.query(
                                run,
                                "select cause from explain where trade_id = 'option' and method = 'pde' and abs(change) > 1e-5 order by 1"))
                .containsExactly(List.of("rate"), List.of("time"), List.of("vol"));
        assertThat(Runs.query(
                        run,
                        "select trade_id, cause, a.change, b.change from explain a join explain b using (trade_id, cause) where a.method = 'bdnn' and b.method = 'pde' "
                                + "and abs(a.change - b.change) > 4 * (a.std_error + b.std_error) + 1e-12"))
                .isEmpty();
        assertThat((double) Runs.value(
                        run, "select max(abs(change)) from explain where trade_id = 'used' and cause not in ('rate')"))
                .isLessThan(2e-4);
    }

    /** Today, a slope in the short rate is that under a move of the curve which decays at the mean reversion. */
    @Test
    void aSavedNetworkGivesTheSlopeInTheShortRate() throws IOException {
        Files.writeString(folder.resolve("trades.csv"), HEADER + "option,swaption,pay,0.04,1,6,every 12M,1|2|3|4|5\n");
        Files.writeString(folder.resolve("market.csv"), market(0.04, 0.01, 20));
        Path run = folder.resolve("run");
        Runs.run(Runs.price(folder, run, "--save-models", "--set", "network.iterations=1500"))
                .expect(0);
        Path hedged = folder.resolve("hedged");
        Runs.run(
                        "hedge",
                        "--run",
                        run,
                        "--out",
                        hedged,
                        "--spots",
                        Files.writeString(
                                folder.resolve("spots.csv"),
                                "trade_id,state_id,time,underlying,spot\noption,a,0,USD,0.04\noption,b,2.5,USD,-0.005\n"))
                .expect(0);
        DoubleUnaryOperator price = move -> {
            MarketData moved = MarketData.on(LocalDate.parse(Runs.AS_OF))
                    .quote("hull_white", "USD", "mean_reversion", "", "", 0.05)
                    .quote("hull_white", "USD", "sigma", "", "", 0.01);
            for (int year = 1; year <= 6; year++) {
                moved = moved.quote(
                        "rate", "USD", "", "" + year, "", 0.04 - move * Math.expm1(-0.05 * year) / 0.05 / year);
            }
            return Backstep.using("pde")
                    .price(
                            TradeSpec.product("swaption", "option", "6")
                                    .with("side", "pay")
                                    .with("fixed_rate", 0.04)
                                    .with("start_date", "1")
                                    .with("fixed_dates", "every 12M")
                                    .with("exercise_dates", "1|2|3|4|5"),
                            moved)
                    .price();
        };
        assertThat((double) Runs.value(hedged, "select delta from hedges where state_id = 'a' and underlying = 'USD'"))
                .isCloseTo((price.applyAsDouble(1e-4) - price.applyAsDouble(-1e-4)) / 2e-4, within(0.1));
        assertThat((double) Runs.value(hedged, "select delta from hedges where state_id = 'b'"))
                .isCloseTo(0, within(0.25));
    }
}
