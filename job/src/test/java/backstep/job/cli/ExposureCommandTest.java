package backstep.job.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.job.testing.Runs;
import backstep.market.Black;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExposureCommandTest {
    private static final String HEADER =
            "trade_id,product,underlyings,currency,maturity,quantity,right,strike,borrow_spread,Netting Set,counterparty\n";
    private static final String MARKET = """
            kind,name,name2,value
            rate,USD,,0
            rate,EUR,,0
            fx,EURUSD,,1.1
            vol,EURUSD,,0.1
            correlation,*,*,0
            correlation,A,B,0.9
            correlation,B,C,0.9
            correlation,A,C,-0.9
            credit_spread,CLIENT,,0.03
            recovery,CLIENT,,40%
            credit_spread,BANK,,0.01
            """
            + Stream.of("A", "B", "C")
                    .map(name -> "spot," + name + ",,100\nvol," + name + ",,0.2\n")
                    .collect(Collectors.joining());

    @TempDir
    private Path folder;

    private static String call(String id, String name, String set, String counterparty) {
        return id + ",option," + name + ",USD,1Y,10,call,100,," + set + "," + counterparty + "\n";
    }

    private List<String> words(String trades, String out, Object... more) throws IOException {
        Files.writeString(folder.resolve("trades.csv"), HEADER + trades);
        Files.writeString(folder.resolve("market.csv"), MARKET);
        List<String> words = new ArrayList<>(Runs.price(
                folder,
                folder.resolve(out),
                "--reporting-currency",
                "USD",
                "--set",
                "exposure.paths=8192",
                "--set",
                "exposure.fit-paths=8192",
                "--tolerance",
                5,
                more));
        words.set(0, "exposure");
        return words;
    }

    /** Twenty calls less twenty puts take two batches. At no interest they are a forward, and a call's share of it is that of the whole. */
    @Test
    void aSetOfSeveralBatchesHasBlacksProfileWhateverThePartitions() throws IOException {
        String trades = IntStream.range(0, 40)
                        .mapToObj(i ->
                                "T" + i + ",option,A,USD,1Y," + (i < 20 ? "1,call" : "-1,put") + ",100,,big,CLIENT\n")
                        .collect(Collectors.joining())
                + call("own", "A", "", "CLIENT")
                + call("none", "A", "", "");
        Runs.Ran ran = Runs.run(words(trades, "run", "--dates", "every 3M", "--own-name", "BANK"))
                .expect(0);
        Path run = folder.resolve("run");
        Runs.run(words(
                        trades,
                        "other",
                        "--dates",
                        "every 3M",
                        "--own-name",
                        "BANK",
                        "--partitions",
                        7,
                        "--master",
                        "local[1]"))
                .expect(0);

        List<List<Object>> profile =
                Runs.query(run, "select time, epe, epe_error from exposure where netting_set = 'big' order by time");
        double cva = 0;
        assertThat(profile).hasSize(6);
        for (int i = 1; i < profile.size(); i++) {
            double time = (double) profile.get(i).get(0);
            double before = (double) profile.get(i - 1).get(0);
            assertThat((double) profile.get(i).get(1))
                    .isCloseTo(
                            time > 1 ? 0 : 20 * Black.value(1, 100, 100, 0.2 * Math.sqrt(time)),
                            within(4 * (double) profile.get(i).get(2) + 1e-9));
            cva += 0.6
                    * ((double) profile.get(i).get(1)
                            + (double) profile.get(i - 1).get(1))
                    / 2
                    * (Math.exp(-0.05 * before) - Math.exp(-0.05 * time));
        }
        assertThat((double) Runs.value(run, "select cva from netting where netting_set = 'big'"))
                .isCloseTo(cva, within(1e-9));
        assertThat(
                        Runs.query(
                                run,
                                "select netting_set, count(*), abs(sum(a.cva) - any_value(n.cva)) + abs(sum(a.dva) - any_value(n.dva)) < 1e-9 from allocation a join netting n using (netting_set) group by 1 order by 1"))
                .containsExactly(List.of("big", 40L, true), List.of("own", 1L, true));
        assertThat(
                        Runs.query(
                                run,
                                "select distinct sign(cva)::int, sign(dva)::int from allocation where trade_id in ('T0', 'T19')"))
                .containsExactly(List.of(1, -1));
        for (String table : List.of("exposure", "netting", "allocation")) {
            assertThat(Runs.query(folder.resolve("other"), "from " + table))
                    .isEqualTo(Runs.query(run, "from " + table));
        }
        assertThat(ran.out()).contains("What could counterparties cost?", "over 2 netting sets");
    }

    @Test
    void eachFaultCostsOnlyItsOwnSet() throws IOException {
        Path netting = Files.writeString(
                folder.resolve("netting.csv"),
                "netting_set,their_threshold,our_threshold,margin_period\nterms,0,0,14\nsond,0,0,2W\n");
        String trades = call("a", "A", "sound", "CLIENT")
                + call("b", "A", "terms", "CLIENT")
                + call("c", "A", "spreadless", "CLIENS")
                + call("d", "Z", "trade", "CLIENT")
                + call("e", "A", "parties", "CLIENT")
                + call("f", "A", "parties", "BANK")
                + call("g", "A", "matrix", "CLIENT")
                + call("h", "B", "matrix", "CLIENT")
                + call("i", "C", "matrix", "CLIENT")
                + call("j", "A", "currencies", "CLIENT")
                + call("k", "A", "currencies", "CLIENT").replace("USD", "EUR")
                + call("l", "A", "funded", "CLIENT").replace("100,,", "100,0.01,")
                + call("m", "A", "over", "CLIENT").replace("1Y", "2026-01-05");
        Runs.Ran ran = Runs.run(words(trades, "run", "--netting", netting, "--set", "network.iterations=20"))
                .expect(3);
        Path run = folder.resolve("run");
        Map<Object, String> sets =
                Runs.query(run, "select netting_set, concat_ws(' ', status, cva is null, message) from netting")
                        .stream()
                        .collect(Collectors.toMap(
                                row -> row.get(0), row -> row.get(1).toString()));

        assertThat(sets).containsEntry("sound", "ok false").containsEntry("over", "ok false");
        Map.of(
                        "terms",
                        "netting.csv, line 2, column margin_period",
                        "trade",
                        "the trade 'd' failed",
                        "parties",
                        "both 'BANK' and 'CLIENT'",
                        "matrix",
                        "model.repair-correlation",
                        "currencies",
                        "'A' is taken to be in both EUR and USD",
                        "funded",
                        "borrow_spread")
                .forEach((set, cause) ->
                        assertThat(sets.get(set)).startsWith("failed true").contains(cause));
        assertThat(sets.get("spreadless")).startsWith("ok true no cva").contains("did you mean 'CLIENT'");
        assertThat(ran.err()).contains("no trade is in 'sond' (did you mean 'sound'?)");
        assertThat(Runs.query(run, "select distinct count(*) from exposure group by netting_set"))
                .containsExactly(List.of(14L));
        assertThat(Runs.value(run, "select count(*) from prices where status = 'ok'"))
                .isEqualTo(11L);

        Runs.run(words(trades, "repaired", "--only", "g,h,i", "--set", "model.repair-correlation=true"))
                .expect(0);
        assertThat(Runs.value(folder.resolve("repaired"), "select message from netting")
                        .toString())
                .contains("was repaired");
    }

    /** A call is never worth less than nothing, so its discounted exposure is its price on every date. */
    @Test
    void boundsHoldACallsPriceBesideEveryOtherOutput() throws IOException {
        Runs.run(words(
                        call("a", "A", "", "CLIENT"),
                        "run",
                        "--dates",
                        "3M|6M|9M",
                        "--bounds",
                        "--greeks",
                        "--method",
                        "lsmc,pde"))
                .expect(0);
        double exact = 10 * Black.value(1, 100, 100, 0.2);
        assertThat(Runs.query(
                        folder.resolve("run"),
                        "select epe_lower - 2 * epe_error, epe_upper + 2 * epe_error from exposure"))
                .hasSize(4)
                .allSatisfy(row -> {
                    assertThat((double) row.get(0)).isBetween(0.98 * exact, exact);
                    assertThat((double) row.get(1)).isBetween(exact, 1.02 * exact);
                });
    }

    /** It expired on Friday, 20 in the money, and no market is left to simulate. */
    @Test
    void cashThatIsStillToBePaidIsExposedUntilItIs() throws IOException {
        List<String> words = words("", "run", "--dates", "every 1W");
        Files.writeString(
                folder.resolve("trades.csv"),
                "trade_id,product,underlyings,currency,maturity,right,strike,payment_lag,counterparty\nT,option,A,USD,2026-12-18,call,100,8,CLIENT\n");
        Files.writeString(
                folder.resolve("market.csv"), MARKET.replace("value\n", "value,date\n") + "fixing,A,,120,2026-12-18\n");
        Runs.run(words).expect(0);
        assertThat(Runs.query(folder.resolve("run"), "select round(epe, 4), round(pfe, 4) from exposure order by time"))
                .containsExactly(List.of(20.0, 20.0), List.of(20.0, 20.0), List.of(0.0, 0.0));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "--method; pde; bdnn or lsmc",
                "--dates; every day; not a rule",
                "--dates; 2020-01-01; before the valuation date",
                "--dates; every 1D; limit of 500 dates"
            })
    void aWrongCallIsRefused(String option, String value, String cause) throws IOException {
        assertThat(Runs.run(words(call("a", "A", "", "CLIENT").replace("1Y", "2Y"), "run", option, value))
                        .expect(2)
                        .err())
                .contains(cause);
    }
}
