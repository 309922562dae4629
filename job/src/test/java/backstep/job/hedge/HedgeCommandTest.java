package backstep.job.hedge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.io.input.MarketReader;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.job.dl4j.ModelNotes;
import backstep.job.dl4j.SavedModel;
import backstep.job.portfolio.Book;
import backstep.job.storage.InputTable;
import backstep.job.storage.Location;
import backstep.job.testing.Runs;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.product.Trade;
import backstep.settings.Settings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerStandardize;
import org.nd4j.linalg.factory.Nd4j;

class HedgeCommandTest {
    private static final String MARKET = "kind,name,value\nrate,USD,0.05\nvol,A,0.25\ndividend_yield,A,0.01\nspot,A,";
    private static final String HEADER =
            "trade_id,product,underlyings,maturity,right,strike,exercise,exercise_dates,observation_dates,coupon,"
                    + "coupon_barrier,knock_in_barrier,knock_in_watch,initial_levels\n";
    private static final double[] TIMES = {0, 0.1, 0.24, 0.4, 0.6, 0.9};
    private static final int[] SPOTS = {92, 96, 100, 104, 108};

    @TempDir
    static Path folder;

    private static Path run;

    /** The trades with so much time left. */
    private static String trades(double left) {
        return HEADER + "put,option,A," + left + ",put,100,bermudan,every 3M,,,,,,\n"
                + "../call <1>,option,A," + left + ",call,100,,,,,,,,\n"
                + "note,note,A," + left + ",,,,,every 3M,0.02,0.8,0.7,observation,100\n";
    }

    @BeforeAll
    static void priceWithDl4j() throws IOException {
        Files.writeString(folder.resolve("trades.csv"), trades(1));
        Files.writeString(folder.resolve("market.csv"), MARKET + 100);
        run = folder.resolve("run");
        Runs.run(Runs.price(folder, run, "--save-models", "--engine", "dl4j", "--method", "bdnn,pde"))
                .expect(0);
    }

    @Test
    void dl4jTrainsToThePriceOfFiniteDifferences() {
        assertThat(Runs.value(
                        run,
                        "select count(*) from prices a join prices b using (trade_id) where a.method = 'bdnn' and a.engine = 'dl4j' "
                                + "and b.method = 'pde' and abs(a.price - b.price) < 4 * a.std_error"))
                .isEqualTo(3L);
    }

    @Test
    void stockDl4jLoadsAModelAndGivesOurOutputs() throws IOException {
        File file = run.resolve("models")
                .resolve(SavedModel.fileName("../call <1>", Method.BDNN))
                .toFile();
        ModelNotes.Probe probe =
                SavedModel.read(Location.of(file.toString())).notes().probe();
        INDArray features = Nd4j.create(new float[][] {probe.features()});
        ModelSerializer.<NormalizerStandardize>restoreNormalizerFromFile(file).transform(features);
        assertThat(ModelSerializer.restoreMultiLayerNetwork(file)
                        .output(features)
                        .toFloatVector())
                .containsExactly(probe.outputs(), within(1e-4f));
    }

    @Test
    void hedgeRatiosMatchTheDeltaOfFiniteDifferences() throws IOException {
        StringBuilder spots = new StringBuilder("trade_id,state_id,time,underlying,spot,knocked_in\n");
        for (String id : List.of("put", "../call <1>", "note")) {
            for (double time : TIMES) {
                IntStream.of(SPOTS).forEach(spot -> spots.append(id + "," + spot + "," + time + ",A," + spot + ",\n"));
            }
        }
        spots.append("note,knocked,0.6,A,90,yes\nput,late,2,A,100,\nput,wrong,0.5,B,100,\nabsent,x,0.5,A,100,\n");
        Path out = folder.resolve("hedged");
        Runs.Ran ran = Runs.run(
                        "hedge",
                        "--run",
                        run,
                        "--spots",
                        Files.writeString(folder.resolve("spots.csv"), spots),
                        "--out",
                        out)
                .expect(3);
        assertThat(ran.err()).contains("column time", "column underlying", "no saved network for 'absent'");
        List<List<Object>> rows =
                Runs.query(out, "select trade_id, time, state_id, delta from hedges where state_id <> 'knocked'");
        assertThat(rows).hasSize(3 * TIMES.length * SPOTS.length);
        for (List<Object> row : rows) {
            // A note's notional is 1, so its shares are scaled to those of an option on one share.
            double scale = row.get(0).equals("note") ? 100 : 1;
            assertThat(scale * (double) row.get(3))
                    .as(row.toString())
                    .isCloseTo(
                            scale * pdeDelta((String) row.get(0), 1 - (double) row.get(1), (String) row.get(2)),
                            within(0.03));
        }
        assertThat((double) Runs.value(out, "select delta from hedges where state_id = 'knocked'"))
                .isGreaterThan(pdeDelta("note", 0.4, "90"));
    }

    private static double pdeDelta(String id, double left, String spot) {
        Settings settings = Settings.defaults().with("pde.points", 201).with("pde.steps", 60);
        Book book = Book.of(
                        InputTable.of("trades", trades(left).getBytes(UTF_8), TradeReader.SCHEMA, settings.input()),
                        InputTable.of("market", (MARKET + spot).getBytes(UTF_8), MarketReader.SCHEMA, settings.input()),
                        Products.LIBRARY,
                        LocalDate.parse(Runs.AS_OF),
                        settings)
                .among(List.of(id));
        Trade trade = TradeReader.read(book.rows().get(0), book.market(), book.products())
                .trade();
        return new Pricer(book.market(), settings, new ExtraOutputs(false, true, List.of(), false))
                .price(trade, "", Method.PDE, Workers.local())
                .greeks()
                .get(0)
                .value();
    }

    @Test
    void hedgesNeverReplaceTheRunThatTheyCameFrom() throws IOException {
        Path spots =
                Files.writeString(folder.resolve("one.csv"), "trade_id,state_id,time,underlying,spot\nput,a,0,A,100\n");
        assertThat(Runs.run("hedge", "--run", run, "--spots", spots, "--out", run, "--overwrite")
                        .expect(2)
                        .err())
                .contains("holds a price run");
    }
}
