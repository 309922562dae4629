package backstep.job;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.testing.Child;
import backstep.job.testing.Runs;
import backstep.job.testing.Standalone;
import backstep.math.kernel.Engine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar, in processes of its own. */
class SubmitIT {
    private static final List<String> SOME =
            List.of("--only", "bermudan-5,note-3,european-20", "--method", "bdnn,lsmc");

    @TempDir
    static Path folder;

    private static List<List<Object>> local;

    @BeforeAll
    static void priceInThisWarmJvm() {
        Runs.run(Runs.price(Runs.cases("paper"), folder.resolve("local"), SOME)).expect(0);
        local = Runs.query(folder.resolve("local"), Runs.FIGURES);
    }

    @Test
    void theDemoRunsFromAnyFolderAndLoadsNoDl4j() throws IOException, InterruptedException {
        Path classes = folder.resolve("classes.log");
        Runs.Ran ran = Child.submit(folder, "demo", "--", "--driver-java-options", "-Xlog:class+load:file=" + classes)
                .finish()
                .expect(0);
        assertThat(ran.out()).contains("ACL-3019", "20 ok").doesNotContain("disagree");
        assertThat(ran.err()).doesNotContain("INFO", "WARN ");
        assertThat(Runs.query(folder.resolve("results/demo"), "select distinct engine from prices"))
                .containsExactly(List.of("vector"));
        assertThat(Files.readString(classes)).contains("SparkSubmit").doesNotContain("org.nd4j", "org.bytedeco");
    }

    @Test
    void aStandaloneClusterUsesTheVectorEngineAndGivesLocalModesBits() throws IOException, InterruptedException {
        try (Standalone cluster = Standalone.start(folder)) {
            // First with every trade spread over the executors, and then with one to a task.
            Child.submit(
                            folder,
                            Runs.price(
                                    Runs.cases("paper"),
                                    "cluster",
                                    SOME,
                                    "--master",
                                    cluster.url(),
                                    "--set",
                                    "job.spread-above=0",
                                    "--partitions",
                                    7))
                    .finish()
                    .expect(0);
            Child.submit(folder, Runs.price(Runs.cases("paper"), "tasks", SOME, "--", "--master", cluster.url()))
                    .finish()
                    .expect(0);
            assertThat(cluster.workers()).allMatch(worker -> worker.log().contains("Asked to launch executor"));
        }
        for (String run : List.of("cluster", "tasks")) {
            assertThat(Runs.query(folder.resolve(run), Runs.FIGURES)).isEqualTo(local);
            assertThat(Runs.query(folder.resolve(run), "select distinct engine from prices"))
                    .containsExactly(List.of("vector"));
        }
    }

    @Test
    void aCopiedJarRunsUnderABareSubmitAndNamesTheMissingFlag() throws IOException, InterruptedException {
        Path jar = Files.copy(Runs.ROOT.resolve("job/target/backstep.jar"), folder.resolve("backstep.jar"));
        Runs.Ran ran = Child.spark(folder, "SparkSubmit", jar, Runs.price(Runs.cases("paper"), "bare", SOME))
                .finish()
                .expect(0);
        assertThat(ran.err()).contains(Engine.VECTOR_FLAG);
        assertThat(Runs.query(folder.resolve("bare"), "select distinct engine from prices"))
                .containsExactly(List.of("scalar"));
        assertThat(Runs.query(folder.resolve("bare"), Runs.FIGURES)).isEqualTo(local);
    }

    @Tag("full")
    @Test
    void narrowerVectorsGiveTheSameBits() throws IOException, InterruptedException {
        Child.submit(
                        folder,
                        Runs.price(
                                Runs.cases("paper"),
                                "narrow",
                                SOME,
                                "--",
                                "--driver-java-options",
                                "-XX:MaxVectorSize=32"))
                .finish()
                .expect(0);
        assertThat(Runs.query(folder.resolve("narrow"), Runs.FIGURES)).isEqualTo(local);
    }

    /** Maven has no Spark distribution, so this one's script does only what the real one does: ask the launcher, and run its answer. */
    @Tag("full")
    @Test
    void anInstalledSparksOwnSubmitIsUsed() throws IOException, InterruptedException {
        Path home = folder.resolve("spark home");
        Path script =
                Files.writeString(Files.createDirectories(home.resolve("bin")).resolve("spark-submit"), """
                #!/usr/bin/env bash
                echo "the installed submit" >&2
                mapfile -d '' command < <(java -cp "$SPARK_HOME/jars/*" org.apache.spark.launcher.Main org.apache.spark.deploy.SparkSubmit "$@" | tail -n +2)
                exec "${command[@]}"
                """);
        assertThat(script.toFile().setExecutable(true)).isTrue();
        Files.createSymbolicLink(home.resolve("jars"), Child.SPARK.resolve("jars"));
        Runs.Ran ran = Child.start(
                        folder,
                        Map.of("SPARK_HOME", home.toString(), "SPARK_SCALA_VERSION", "2.12"),
                        Child.SUBMIT,
                        Runs.price(Runs.cases("paper"), "installed", SOME))
                .finish()
                .expect(0);
        assertThat(ran.err()).contains("the installed submit").doesNotContain("INFO", "scalar");
        assertThat(Runs.query(folder.resolve("installed"), Runs.FIGURES)).isEqualTo(local);
    }

    @Test
    void helpAndExitCodesPassThroughTheScript() throws IOException, InterruptedException {
        assertThat(Child.submit(folder, "price", "--help").finish().expect(0).out())
                .contains("--tolerance");
        assertThat(Child.submit(folder, "prise").finish().expect(2).err()).contains("price");
        assertThat(Child.start(folder, Map.of("LC_ALL", "C"), Child.SUBMIT, "show", "$(touch made)")
                        .finish()
                        .expect(2)
                        .err())
                .contains("$(touch made)");
        assertThat(folder.resolve("made")).doesNotExist();
    }
}
