package backstep.job.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.job.testing.Runs;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScriptCommandsTest {
    private static final String ASIAN = """
            # The mean of the better asset's two fixings.
            number weight
            dates fixing_dates
            state total = 0
            scale 100
            on fixing_dates {
              total = total + weight * max(spot)
            }
            on maturity {
              pay total / count(fixing_dates)
            }
            """;

    private static final String TRADES = """
            trade_id;product;underlyings;maturity;Weight;fixing_dates;issuer;desk;observation_dates;coupon;coupon_barrier;knock_in_barrier;call_dates
            mean;Average;A|B;21.12.2027;0,5;21.06.2027|21.12.2027;BANK;north;;;;;
            slip;broken;A;1;1;;;;;;;;
            nan;undefined;A;1;;;;;;;;;
            note;note;A;1;;;BANK;;every 6M;0,03;0,7;0,6;0,5
            """;

    private static final String MARKET =
            "kind,name,name2,value\nrate,USD,,0.05\nspot,A,,100\nvol,A,,0.2\nspot,B,,90\nvol,B,,0.3\ncorrelation,A,B,0.4\ncredit_spread,BANK,,0.01\n";

    @TempDir
    Path folder;

    private Path products;

    @BeforeEach
    void writeTheBook() throws IOException {
        products = Files.createDirectory(folder.resolve("my products"));
        Files.writeString(
                products.resolve("average.payoff.txt"),
                "\uFEFF" + ASIAN.replace("\n", "\r\n"),
                StandardCharsets.UTF_16LE);
        Files.writeString(
                products.resolve("broken.payoff"), "number weight\nscale 1\non maturity {\n  pay wieght\n}\n");
        Files.writeString(products.resolve("undefined.payoff"), "scale 1\non maturity { pay log(spot[1] - 100) }\n");
        Files.writeString(folder.resolve("trades.csv"), TRADES);
        Files.writeString(folder.resolve("market.csv"), MARKET);
    }

    private Runs.Ran run(String command, Object... more) {
        return Runs.run(
                command,
                "--trades",
                folder.resolve("trades.csv"),
                "--market",
                folder.resolve("market.csv"),
                "--as-of",
                Runs.AS_OF,
                "--products",
                products,
                more);
    }

    @Test
    void aMistakeFailsOnlyItsOwnTradesAndCheckFindsIt() {
        Path out = folder.resolve("run");
        run("price", "--out", out).expect(3);
        assertThat(
                        Runs.query(
                                out,
                                "select trade_id, status, array_to_string(list_sort(map_keys(tags)), ' ') from prices where status = 'ok' order by 1"))
                .containsExactly(List.of("mean", "ok", "desk issuer"), List.of("note", "ok", "issuer"));
        assertThat((Double) Runs.value(out, "select probability from events where trade_id = 'mean' and event = 'pay'"))
                .isCloseTo(Math.exp(-0.01), within(1e-12));
        assertThat(Runs.recordOf(out).inputs()).containsKey("product Average");
        String[] causes = {
            "broken.payoff, line 4, column 7: 'wieght' is not declared (did you mean 'weight'?)",
            "undefined.payoff, line 2, column 19: the logarithm"
        };
        assertThat((String) Runs.value(out, "select string_agg(message) from prices"))
                .contains(causes);
        assertThat(run("check").expect(3).out()).contains(causes).contains("2 of 4 trades");
    }

    @Test
    void cashFlowsFollowTheGivenPath() throws IOException {
        Path spots = Files.writeString(
                folder.resolve("spots.csv"),
                "time,underlying,spot\n2027-06-21,A,70\n2027-06-21,B,120\n2027-12-21,A,60\n");
        assertThat(run("cashflows", "--only", "mean", "--spots", spots)
                        .expect(0)
                        .out())
                .contains("70|120", "60|120", "Total, with no right taken: 60");
        // Exactly on the coupon barrier, and then exactly on the knock-in barrier.
        assertThat(run("cashflows", "--only", "note", "--spots", spots)
                        .expect(0)
                        .out())
                .contains("coupon, issuer may stop for 1", "knock_in", "taken: 0.63");
        assertThat(run("cashflows", "--only", "nan", "--spots", spots).expect(3).err())
                .contains("line 2, column 19");
        assertThat(run("cashflows", "--spots", spots).expect(2).err()).contains("--only");
        Files.writeString(spots, "time,underlying,spot\n1,a,70\n");
        assertThat(run("cashflows", "--only", "mean", "--spots", spots)
                        .expect(2)
                        .err())
                .contains("line 2", "did you mean 'A'");
    }

    @Test
    void aSavedNetworkNeedsNeitherItsScriptNorItsEngine() throws IOException {
        Path run = folder.resolve("run");
        run(
                        "price",
                        "--only",
                        "mean",
                        "--save-models",
                        "--engine",
                        "dl4j",
                        "--set",
                        "network.iterations=300",
                        "--out",
                        run)
                .expect(0);
        Files.delete(products.resolve("average.payoff.txt"));
        Path spots = Files.writeString(
                folder.resolve("spots.csv"),
                "trade_id,state_id,time,underlying,spot,total\nmean,x,0.75,A,105,52\nmean,x,0.75,B,95,52\n");
        Path out = folder.resolve("hedged");
        Runs.run("hedge", "--run", run, "--spots", spots, "--out", out).expect(0);
        // A quarter of the better asset is left, whose deltas are Margrabe's.
        double deviation = Math.sqrt((0.04 + 0.09 - 2 * 0.4 * 0.06) * 0.25);
        for (int side : new int[] {1, -1}) {
            double delta = new NormalDistribution()
                            .cumulativeProbability(side * Math.log(105.0 / 95) / deviation + deviation / 2)
                    / 4
                    * Math.exp(-0.0025);
            assertThat((Double) Runs.value(
                            out, "select delta from hedges where underlying = '" + (side > 0 ? "A" : "B") + "'"))
                    .isCloseTo(delta, within(0.02));
        }
    }
}
