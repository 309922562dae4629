package backstep.job.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.job.testing.Runs;
import backstep.market.heston.Heston;
import backstep.market.heston.HestonFormula;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StochasticCommandsTest {
    private static final String TRADES = """
            trade_id,product,underlyings,maturity,right,strike,observation_dates,coupon,coupon_barrier,knock_in_barrier,model
            call,option,A,1,call,100,,,,,mine
            note,note,A|FITTED,0.5,,,every 3M,0.02,0.7,0.6,
            bad,option,B,1,call,40,,,,,
            """;

    @TempDir
    Path folder;

    @BeforeEach
    void writeTheBook() throws IOException {
        String market = Files.readString(Runs.cases("heston").resolve("market.csv"));
        Files.writeString(folder.resolve("trades.csv"), TRADES);
        Files.writeString(
                folder.resolve("market.csv"),
                market.replaceAll("rate,R(0|1000),.*\n", "").replace("B,rho,,,-0.55", "B,rho,,,-55")
                        + "vol,A,,,,0.25\nheston,FITTED,kappa,,,1.5\n");
    }

    @Tag("full")
    @Test
    void lsvWritesItsTablesWithTheSameBitsOnAnyPartitioning() {
        Path out = folder.resolve("out");
        Runs.run(Runs.price(folder, out, "--model", "lsv", "--tolerance", 5)).expect(3);
        assertThat(Runs.query(out, "select trade_id, status, model, tags['model'] from prices where trade_id = 'call'"))
                .containsExactly(List.of("call", "ok", "lsv", "mine"));
        assertThat(Runs.value(out, "select message from prices where trade_id = 'bad'")
                        .toString())
                .contains("cannot be rho");
        assertThat(Runs.query(out, "describe parameters"))
                .extracting(row -> row.get(0))
                .containsExactly("as_of", "name", "parameter", "value", "fitted", "time", "swap_end");
        assertThat(Runs.query(
                        out, "select name, count(*), count(*) filter (fitted) from parameters group by 1 order by 1"))
                .containsExactly(List.of("A", 5L, 0L), List.of("FITTED", 5L, 4L));
        assertThat((Double) Runs.value(out, "select value from parameters where name = 'FITTED' and parameter = 'xi'"))
                .isCloseTo(0.7, within(0.001));
        assertThat(
                        Runs.query(
                                out,
                                "select name, count(*), count(strike), median(abs(model_vol - quoted_vol)) < 5e-4 from calibration group by 1 order by 1"))
                .containsExactly(List.of("A", 1L, 0L, true), List.of("FITTED", 168L, 168L, true));

        Path again = folder.resolve("again");
        Runs.run(Runs.price(
                        folder,
                        again,
                        "--model",
                        "LSV",
                        "--tolerance",
                        5,
                        "--partitions",
                        3,
                        "--set",
                        "job.spread-above=0"))
                .expect(3);
        for (String sql : List.of(Runs.FIGURES, "from calibration", "from parameters")) {
            assertThat(Runs.query(again, sql)).isEqualTo(Runs.query(out, sql));
        }
    }

    @Test
    void aPoorFitIsAWarningOfTheRunAndItsReport() throws IOException {
        Path out = folder.resolve("out");
        Runs.Ran ran = Runs.run(Runs.price(folder, out, "--model", "heston", "--only", "call", "--method", "analytic"))
                .expect(0);
        assertThat(ran.err()).contains("heston fits the quotes of 'A' poorly");
        assertThat(Files.readString(out.resolve("report.html"))).contains("heston fits the quotes of");
        assertThat(Runs.run(Runs.price(folder, folder.resolve("none"), "--model", "sabr"))
                        .expect(2)
                        .err())
                .contains("one of local, heston, lsv");
    }

    /** The ratio that leaves the least variance is the delta, plus rho xi / spot times the slope in the variance. */
    @Tag("full")
    @Test
    void aSavedNetworkGivesTheRatiosOfLeastVariance() throws IOException {
        Path run = folder.resolve("run");
        Runs.run(Runs.price(folder, run, "--model", "heston", "--only", "call", "--save-models"))
                .expect(0);
        StringBuilder spots = new StringBuilder("trade_id,state_id,time,underlying,spot,heston_variance\n");
        for (int spot = 85; spot <= 115; spot += 10) {
            for (double variance : new double[] {0.02, 0.06, 0.12}) {
                spots.append("call," + spot + " " + variance + ",0.5,A," + spot + "," + variance + "\n");
            }
        }
        Path out = folder.resolve("hedged");
        Runs.run("hedge", "--run", run, "--spots", Files.writeString(folder.resolve("spots.csv"), spots), "--out", out)
                .expect(0);
        DoubleBinaryOperator value = (spot, variance) -> {
            double forward = spot * Math.exp(0.025 * 0.5);
            return Math.exp(-0.035 * 0.5)
                    * forward
                    * new HestonFormula(new Heston(variance, 1.5, 0.06, 0.7, -0.7), 0.5).value(1, 100 / forward);
        };
        assertThat(Runs.query(out, "select state_id, delta from hedges"))
                .hasSize(12)
                .allSatisfy(row -> {
                    double spot = Double.parseDouble(row.get(0).toString().split(" ")[0]);
                    double variance = Double.parseDouble(row.get(0).toString().split(" ")[1]);
                    double step = 0.01;
                    double along = -0.7 * 0.7 / spot * step;
                    double ratio = (value.applyAsDouble(spot + step, variance + along)
                                    - value.applyAsDouble(spot - step, variance - along))
                            / (2 * step);
                    assertThat((Double) row.get(1)).as(row.toString()).isCloseTo(ratio, within(0.03));
                });
    }
}
