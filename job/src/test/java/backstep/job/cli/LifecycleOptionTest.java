package backstep.job.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.job.dl4j.SavedModel;
import backstep.job.storage.Location;
import backstep.job.testing.Runs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LifecycleOptionTest {
    private static final String MARKET = "kind,name,date,value\nrate,USD,,0\nvol,A,,0.2\nspot,A,,90\n";

    @TempDir
    private Path folder;

    private Path lifecycle;

    @BeforeEach
    void writeTheBook() throws IOException {
        Files.writeString(folder.resolve("trades.csv"), """
                trade_id,product,underlyings,quantity,start_date,maturity,initial_levels,observation_dates,call_dates,coupon,knock_in_barrier,knock_in_watch
                called,note,A,1000,2026-09-18,2027-09-18,100,every 3M,every 3M,0.02,0.7,
                touched,note,A,1000,2026-12-01,2027-03-01,100,every 3M,,0.02,0.7,daily
                wrong,note,A,1000,2026-09-18,2027-09-18,100,every 3M,every 3M,0.02,0.7,
                """);
        Files.writeString(folder.resolve("market.csv"), MARKET);
        lifecycle = Files.writeString(folder.resolve("life.csv"), """
                trade_id,event,date
                called,called,2026-12-18
                touched,knocked_in,2026-12-18
                wrong,called,2026-12-19
                gone,called,2026-12-18
                """);
    }

    @Test
    void oneFileServesBothNightsOfAnExplanation() {
        Path run = folder.resolve("run");
        List<String> words = Runs.price(
                folder,
                run,
                "--lifecycle",
                lifecycle,
                "--tolerance",
                5,
                "--previous-trades",
                folder.resolve("trades.csv"),
                "--previous-market",
                folder.resolve("market.csv"),
                "--previous-as-of",
                "2026-12-17");
        Runs.Ran ran = Runs.run("explain", words.subList(1, words.size())).expect(3);

        assertThat(ran.err()).contains("the book has no trade 'gone'");
        assertThat(Runs.query(run, "select status from prices order by trade_id"))
                .containsExactly(List.of("expired"), List.of("ok"), List.of("failed"));
        assertThat((double) Runs.value(run, "select change from explain where trade_id = 'called' and cause = 'cash'"))
                .isCloseTo(-1020, within(1e-9));
        // A put struck at 100 is worth at least 10 on a spot of 90, and one that needs a fall to 70 next to nothing.
        assertThat((double) Runs.value(run, "select change from explain where trade_id = 'touched' and cause = 'time'"))
                .isBetween(-110.0, -97.0);
    }

    @Test
    void aSavedNetworkKnowsThatItsNoteWasTouched() {
        Path run = folder.resolve("run");
        Runs.run(Runs.price(
                        folder, run, "--lifecycle", lifecycle, "--only", "touched", "--save-models", "--tolerance", 5))
                .expect(0);
        Path file = run.resolve("models").resolve(SavedModel.fileName("touched", Method.BDNN));
        Problem saved = SavedModel.read(Location.of(file.toString())).notes().problem();

        assertThat(saved.contract().today(saved.model()).state()).containsExactly(1);
    }
}
