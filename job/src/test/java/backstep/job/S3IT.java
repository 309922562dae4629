package backstep.job;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.testing.Child;
import backstep.job.testing.Parts;
import backstep.job.testing.Runs;
import backstep.job.testing.Seaweed;
import backstep.job.testing.Standalone;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** S3A against a real S3 server, with keys that only the driver's environment has. */
@Tag("full")
@EnabledIfSystemProperty(named = Parts.PROPERTY, matches = ".+", disabledReason = ".ci/cluster installs its parts")
class S3IT {
    private static final int TRADES = 150;

    @TempDir
    static Path folder;

    private static Seaweed s3;
    private static Path book;
    private static Map<String, String> environment;

    @BeforeAll
    static void start() throws IOException, InterruptedException {
        s3 = Seaweed.start(folder);
        book = Runs.book(folder.resolve("book"), TRADES);
        for (String file : List.of("trades.csv", "market.csv")) {
            assertThat(s3.put("book/" + file, Files.readAllBytes(book.resolve(file))))
                    .isTrue();
        }
        Path site = Files.createDirectory(folder.resolve("site"));
        Files.writeString(site.resolve("spark-defaults.conf"), s3.properties());
        environment = new HashMap<>(Seaweed.KEYS);
        environment.put("SPARK_CONF_DIR", site.toString());
    }

    @AfterAll
    static void stop() {
        s3.close();
    }

    private static Child submit(Object... words) throws IOException {
        return Child.start(folder, environment, Child.SUBMIT, words);
    }

    private static List<String> inputs() {
        return Runs.words(
                List.of("--trades", Seaweed.BUCKET + "/book/trades.csv"),
                List.of("--market", Seaweed.BUCKET + "/book/market.csv", "--as-of", Runs.AS_OF));
    }

    private static Child price(String run, Object... more) throws IOException {
        return submit("price", inputs(), "--out", Seaweed.BUCKET + "/" + run, more);
    }

    private static List<String> saved(String run) {
        return s3.files(run).stream().filter(file -> file.endsWith(".jsonl")).toList();
    }

    private static Path download(String run) throws IOException {
        for (String file : s3.files(run)) {
            Files.createDirectories(folder.resolve(file).getParent());
            Files.write(folder.resolve(file), s3.get(file));
        }
        return folder.resolve(run);
    }

    @Test
    void aRunThatLosesAnExecutorAndThenItsDriverResumesToTheSameBits() throws IOException, InterruptedException {
        Runs.run(Runs.price(book, folder.resolve("clean"))).expect(0);
        try (Standalone cluster = Standalone.start(folder)) {
            try (Child job = price("night", "--master", cluster.url())) {
                job.await(() -> saved("night").size() >= 2);
                cluster.executors().get(0).destroyForcibly();
                int before = saved("night").size();
                job.await(() -> saved("night").size() >= before + 4);
            }
            assertThat(s3.files("night")).doesNotContain("night/run.json");
            price("night", "--master", cluster.url()).finish().expect(0);
        }
        Path run = download("night");
        assertThat(Runs.recordOf(run).counts().get("resumed")).isBetween(1L, TRADES - 1L);
        assertThat(Runs.query(run, Runs.FIGURES)).isEqualTo(Runs.query(folder.resolve("clean"), Runs.FIGURES));
        assertThat(run.resolve("_backstep")).doesNotExist();
        assertThat(submit("show", Seaweed.BUCKET + "/night").finish().expect(0).out())
                .contains(TRADES + " ok");
        assertThat(submit("check", inputs()).finish().expect(0).out()).contains("No trade would fail");
    }

    @Test
    void aTaskThatRunsAgainSavesItsModelOverTheFirst() throws IOException, InterruptedException {
        Object[] options = {"--only", "T0,T1,T2,T3", "--save-models", "--master", "local[1]"};
        try (Child job = price("models", options)) {
            job.await(() -> !saved("models").isEmpty());
        }
        saved("models").forEach(s3::delete);
        assertThat(s3.files("models")).anyMatch(file -> file.endsWith(".zip"));
        price("models", options).finish().expect(0);
        assertThat(s3.files("models/models")).hasSize(4);
    }

    /** A rename there is a copy and then a deletion, so a kill can leave a file in both places. */
    @Test
    void aSwapThatWasKilledBetweenACopyAndItsDeletionIsUndone() throws IOException, InterruptedException {
        price("swap", "--only", "T0").finish().expect(0);
        List<String> files = s3.files("swap");
        for (String file : List.of("run.json", "report.html")) {
            assertThat(s3.put("swap/_backstep/previous/" + file, s3.get("swap/" + file)))
                    .isTrue();
        }
        s3.delete("swap/run.json");
        assertThat(price("swap", "--only", "T1").finish().expect(2).err()).contains("holds a finished run");
        assertThat(s3.files("swap")).isEqualTo(files);
    }
}
