package backstep.job;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.storage.Location;
import backstep.job.testing.Child;
import backstep.job.testing.Runs;
import backstep.job.testing.Standalone;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Killed processes, other file systems, and scale. */
@Tag("full")
class FaultsIT {
    private static final int TRADES = 400;

    @TempDir
    static Path folder;

    private static Path book;
    private static List<List<Object>> clean;

    @BeforeAll
    static void priceUndisturbed() throws IOException {
        book = Runs.book(folder.resolve("book"), TRADES);
        Runs.run(Runs.price(book, folder.resolve("clean"))).expect(0);
        clean = Runs.query(folder.resolve("clean"), Runs.FIGURES);
    }

    private static void killPartWay(Path run, Object... more) throws IOException, InterruptedException {
        try (Child job = Child.submit(folder, Runs.price(book, run, more))) {
            job.await(() -> Runs.checkpoints(run).size() >= 4);
            assertThat(Runs.run(Runs.price(book, run, more)).expect(2).err()).contains("another job");
        }
    }

    @Test
    void aKilledDriverResumesAndARowThatWasSavedTwiceCountsOnce() throws IOException, InterruptedException {
        Path run = folder.resolve("resumed");
        killPartWay(run);
        assertThat(run.resolve("run.json")).doesNotExist();
        Path saved = Runs.checkpoints(run).get(0);
        Files.copy(saved, saved.resolveSibling("twice.jsonl"));
        Child.submit(folder, Runs.price(book, run, "--set", "job.time-limit=2h"))
                .finish()
                .expect(0);
        assertThat(Runs.recordOf(run).counts().get("resumed")).isBetween(1L, TRADES - 1L);
        assertThat(Runs.query(run, Runs.FIGURES)).isEqualTo(clean);
        assertThat(run.resolve("_backstep")).doesNotExist();
    }

    @Test
    void aKilledOverwriteKeepsTheEarlierRunAndItsWorkServesNoOtherSeed() throws IOException, InterruptedException {
        Path run = folder.resolve("overwritten");
        Runs.run(Runs.price(book, run, "--only", "T0")).expect(0);
        killPartWay(run, "--overwrite", "--seed", 0);
        assertThat(Runs.query(run, Runs.FIGURES)).containsExactly(clean.get(0));
        Runs.run(Runs.price(book, run, "--overwrite")).expect(0);
        assertThat(Runs.recordOf(run).counts()).containsEntry("resumed", 0L);
        assertThat(Runs.query(run, Runs.FIGURES)).isEqualTo(clean);
    }

    @Test
    void aKilledExecutorLosesAndDoublesNothing() throws IOException, InterruptedException {
        Path run = folder.resolve("survived");
        try (Standalone cluster = Standalone.start(folder);
                Child job = Child.submit(folder, Runs.price(book, run, "--master", cluster.url(), "--partitions", 4))) {
            job.await(() -> Runs.checkpoints(run).size() >= 4);
            cluster.executors().get(0).destroyForcibly();
            assertThat(job.finish().expect(0).err()).contains("Lost executor");
        }
        assertThat(Runs.query(run, Runs.FIGURES)).isEqualTo(clean);
        assertThat(Runs.query(run, "select count(*) from training"))
                .isEqualTo(Runs.query(folder.resolve("clean"), "select count(*) from training"));
    }

    @Test
    void aDriverInClusterDeployModeFindsItsSettingsAndHandsBackItsStatus() throws IOException, InterruptedException {
        Path run = folder.resolve("deployed");
        Files.writeString(folder.resolve("night.conf"), "include \"base.conf\"");
        Files.writeString(folder.resolve("base.conf"), "seed = 77");
        try (Standalone cluster = Standalone.start(folder)) {
            List<String> command = Runs.words(
                    Runs.price(book, run, "--only", "T1", "--method", "bdnn,analytic", "--config", "night.conf"),
                    List.of("--master", cluster.url(), "--", "--deploy-mode", "cluster"));
            assertThat(Child.submit(folder, command).finish().expect(3).out()).contains("1 ok", "1 failed");
            assertThat(Child.submit(folder, command).finish().expect(2).err()).contains("--overwrite");
            assertThat(Child.submit(folder, command, "--supervise")
                            .finish()
                            .expect(2)
                            .err())
                    .contains("--overwrite");
        }
        assertThat(run).isDirectoryNotContaining("glob:**/.backstep*");
        assertThat(Runs.query(run, "select distinct seed, engine from prices")).containsExactly(List.of(77L, "vector"));
    }

    @Test
    void aWholeRunReadsAndWritesOnHdfs() throws IOException, InterruptedException {
        Configuration configuration = new Configuration();
        Stream.of(
                        "dfs.datanode.address",
                        "dfs.datanode.http.address",
                        "dfs.datanode.ipc.address",
                        "dfs.namenode.http-address")
                .forEach(key -> configuration.set(key, "127.0.0.1:0"));
        try (org.apache.hadoop.hdfs.MiniDFSCluster hdfs = new org.apache.hadoop.hdfs.MiniDFSCluster.Builder(
                        configuration, folder.resolve("dfs").toFile())
                .build()) {
            Location home = Location.of(hdfs.getURI() + "/night");
            for (String file : List.of("trades.csv", "market.csv")) {
                home.child(file).write(Files.readAllBytes(book.resolve(file)));
            }
            List<String> command = Runs.words(
                    "price",
                    "--trades",
                    home.child("trades.csv"),
                    "--market",
                    home.child("market.csv"),
                    "--as-of",
                    Runs.AS_OF,
                    "--out",
                    home.child("run"),
                    "--only",
                    "T0,T1");
            Child.submit(folder, command, "--seed", 1).finish().expect(0);
            Child.submit(folder, command, "--overwrite").finish().expect(0);
            assertThat(Child.submit(folder, "show", home.child("run"))
                            .finish()
                            .expect(0)
                            .out())
                    .contains("2 ok");
            Location copy = Location.of(folder.resolve("copied").toString());
            home.child("run/prices")
                    .list()
                    .forEach(part -> copy.child("prices").child(part.name()).write(part.read()));
        }
        assertThat(Runs.query(folder.resolve("copied"), Runs.FIGURES)).isEqualTo(clean.subList(0, 2));
    }

    @Test
    void tenThousandTradesRunWithAOneGigabyteDriver() throws IOException, InterruptedException {
        Path run = folder.resolve("large");
        Child.submit(
                        folder,
                        Runs.price(
                                Runs.book(folder.resolve("many"), 10_000),
                                run,
                                "--greeks",
                                "--tolerance",
                                50,
                                "--set",
                                "paths.max=2048",
                                "--set",
                                "bdnn.fit-paths=2048",
                                "--set",
                                "network.iterations=10",
                                "--set",
                                "network.check-every=1",
                                "--",
                                "--driver-memory",
                                "1g"))
                .finish()
                .expect(0);
        assertThat(Runs.query(run, "select count(*), count(distinct trade_id) from prices"))
                .containsExactly(List.of(10_000L, 10_000L));
        assertThat(Runs.value(run, "select count(*) from training")).isEqualTo(100_000L);
    }

    private static List<String> explain(Path run, Object... more) throws IOException {
        Path before = Files.writeString(
                folder.resolve("before.csv"),
                Files.readString(book.resolve("market.csv")).replaceFirst("(?m)^(rate,USD,.*,).*$", "$10.02"));
        List<String> words = new ArrayList<>(Runs.price(
                book,
                run,
                "--previous-trades",
                book.resolve("trades.csv"),
                "--previous-market",
                before,
                "--previous-as-of",
                "2026-12-18",
                more));
        words.set(0, "explain");
        return words;
    }

    @Test
    void aKilledExplainResumesAndAClusterGivesTheSameBits() throws IOException, InterruptedException {
        String causes = "select trade_id, cause, change, std_error from \"explain\" order by all";
        Path whole = folder.resolve("explained");
        try (Standalone cluster = Standalone.start(folder)) {
            Child.submit(folder, explain(whole, "--master", cluster.url(), "--", "--deploy-mode", "cluster"))
                    .finish()
                    .expect(0);
        }
        Path run = folder.resolve("explained-twice");
        try (Child job = Child.submit(folder, explain(run))) {
            job.await(() -> Runs.checkpoints(run).size() >= 4);
        }
        Child.submit(folder, explain(run)).finish().expect(0);
        assertThat(Runs.recordOf(run).counts().get("resumed")).isBetween(1L, TRADES - 1L);
        assertThat(Runs.query(run, Runs.FIGURES)).isEqualTo(clean);
        assertThat(Runs.value(run, "select count(*) from \"explain\" where cause = 'rate' and change <> 0"))
                .isEqualTo((long) TRADES);
        assertThat(Runs.query(run, causes)).isEqualTo(Runs.query(whole, causes));
    }

    private static List<String> exposure(Path inputs, Path run, Object... more) {
        List<String> words =
                new ArrayList<>(Runs.price(inputs, run, "--reporting-currency", "USD", "--dates", "every 3M", more));
        words.set(0, "exposure");
        return words;
    }

    /** The whole book is one netting set, so its batches lie on both workers. */
    @Test
    void aKilledExposureResumesAndAClusterGivesTheSameBits() throws IOException, InterruptedException {
        Path inputs = Runs.book(folder.resolve("netted"), TRADES);
        List<String> rows = Files.readAllLines(inputs.resolve("trades.csv"));
        Files.write(
                inputs.resolve("trades.csv"),
                IntStream.range(0, rows.size())
                        .mapToObj(i -> (i == 0 ? "netting_set,counterparty," : "all,CLIENT,") + rows.get(i))
                        .toList());
        Files.writeString(
                inputs.resolve("market.csv"),
                Files.readString(inputs.resolve("market.csv"))
                        .replaceFirst("(?m)^rate,USD(,.*,).*$", "$0\ncredit_spread,CLIENT$10.02"));
        Path whole = folder.resolve("exposed");
        try (Standalone cluster = Standalone.start(folder)) {
            Child.submit(folder, exposure(inputs, whole, "--master", cluster.url()))
                    .finish()
                    .expect(0);
        }
        Path run = folder.resolve("exposed-twice");
        try (Child job = Child.submit(folder, exposure(inputs, run))) {
            job.await(() -> Runs.checkpoints(run).size() >= 4);
        }
        Child.submit(folder, exposure(inputs, run)).finish().expect(0);

        assertThat(Runs.recordOf(run).counts().get("resumed")).isBetween(1L, TRADES - 1L);
        assertThat(Runs.query(run, Runs.FIGURES)).isEqualTo(clean);
        assertThat(Runs.value(run, "select count(*) from allocation where cva <> 0"))
                .isEqualTo((long) TRADES);
        for (String table : List.of("exposure", "netting", "allocation")) {
            assertThat(Runs.query(run, "from " + table)).isEqualTo(Runs.query(whole, "from " + table));
        }
    }
}
