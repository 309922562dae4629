package backstep.job;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.testing.Runs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a release stored must open in every later one. The samples are never rewritten: a new format adds its own. */
class StoredFormatsTest {
    /** Relative, as it was when the checkpoints were made. */
    private static final Path SAMPLES = Path.of("src/test/resources/format-1");

    @TempDir
    Path folder;

    @Test
    void aFinishedRunIsShown() {
        assertThat(Runs.run("show", SAMPLES.resolve("finished")).expect(0).out())
                .contains("put", "note", "2 ok");
    }

    @Test
    void savedNetworksGiveTheHedgesThatTheyGave() {
        Path out = folder.resolve("hedged");
        Runs.run("hedge", "--run", SAMPLES.resolve("finished"), "--spots", SAMPLES.resolve("spots.csv"), "--out", out)
                .expect(0);
        assertThat(Runs.value(
                        out,
                        "select count(*) from hedges a join '" + SAMPLES.resolve("hedges.csv")
                                + "' b using (trade_id, state_id, underlying) "
                                + "where abs(a.delta / b.delta - 1) < 1e-4"))
                .isEqualTo(4L);
    }

    @Test
    void anInterruptedRunResumes() throws IOException {
        Path stored = SAMPLES.resolve("interrupted");
        Path run = folder.resolve("run");
        try (Stream<Path> files = Files.walk(stored)) {
            for (Path file : files.toList()) {
                Files.copy(file, run.resolve(stored.relativize(file).toString()));
            }
        }
        Runs.run(Runs.price(SAMPLES, run)).expect(0);
        assertThat(Runs.recordOf(run).counts()).containsEntry("resumed", 1L).containsEntry("ok", 2L);
    }
}
