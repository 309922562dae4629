package backstep.job.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import backstep.engine.solver.Method;
import backstep.io.table.Dates;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.job.storage.Json;
import backstep.job.storage.Location;
import backstep.job.testing.Runs;
import backstep.math.kernel.Engine;
import backstep.pricing.PricingResult;
import backstep.solve.RowPricer;
import backstep.support.Deadline;
import backstep.support.Unusable;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunFolderTest {
    private static final RunRecord.Opening OPENING = opening("1");

    @TempDir
    Path root;

    private static RunRecord.Opening opening(String seed) {
        return new RunRecord.Opening("price", LocalDate.of(2026, 12, 21), Map.of(), Map.of("seed", seed), Map.of());
    }

    private RunFolder open() {
        return RunFolder.open(Location.of(root.toString()), "price", true);
    }

    private void publish(String text, String... files) {
        try (RunFolder folder = open()) {
            Stream.of(files).forEach(file -> folder.staging().child(file).write(text.getBytes(UTF_8)));
            folder.publish(OPENING.close(Map.of(), Map.of(), List.of(text), ""));
        }
    }

    private List<String> files() throws IOException {
        try (Stream<Path> all = Files.walk(root)) {
            return all.filter(Files::isRegularFile)
                    .map(path -> root.relativize(path).toString())
                    .sorted()
                    .toList();
        }
    }

    @Test
    void aFolderThatIsNotARunIsLeftAlone() throws IOException {
        Files.writeString(root.resolve("thesis.txt"), "mine");
        assertThatThrownBy(this::open).isInstanceOf(Unusable.class).hasMessageContaining("not a Backstep run");
        Files.writeString(root.resolve("run.json"), "{\"by\": \"another tool\"}");
        assertThatThrownBy(this::open).isInstanceOf(Unusable.class).hasMessageContaining("not written by Backstep");
        assertThat(files()).containsExactly("run.json", "thesis.txt");
    }

    @Test
    void overwritingDeletesOnlyWhatTheEarlierRunWrote() throws IOException {
        publish("old", "prices/a", "greeks/a", "scenarios/a", "report.html");
        Files.writeString(root.resolve("scenarios/mine.csv"), "mine");
        publish("new", "prices/b", "report.html");
        assertThat(files()).containsExactly("prices/b", "report.html", "run.json", "scenarios/mine.csv");
        assertThat(root.resolve("greeks")).doesNotExist();
    }

    @Test
    void aFailureWhilePublishingLeavesTheEarlierRunWhole() throws IOException {
        publish("old", "prices/a", "report.html");
        Files.writeString(root.resolve("training"), "a file where a table must go");
        assertThatThrownBy(() -> publish("new", "prices/b", "report.html", "training/b"))
                .isInstanceOf(RuntimeException.class);
        assertThat(files()).containsExactly("prices/a", "report.html", "run.json", "training");
        assertThat(root.resolve("report.html")).hasContent("old");
    }

    @Test
    void aJobThatWasKilledWhilePublishingIsUndoneByTheNext() throws IOException {
        publish("old", "prices/a", "report.html");
        Location previous = Location.of(root.toString()).child("_backstep/previous");
        Stream.of("run.json", "prices/a", "report.html")
                .forEach(file -> Location.of(root.toString()).child(file).moveTo(previous.child(file)));
        Location.of(root.toString())
                .child("_backstep/incoming/run.json")
                .write(Json.pretty(
                        OPENING.close(Map.of(), Map.of(), List.of(), "").with(List.of("prices/b", "report.html"))));
        Files.writeString(root.resolve("prices/b"), "half of the new run");
        open().close();
        assertThat(files()).containsExactly("prices/a", "report.html", "run.json");
        assertThat(Runs.recordOf(root).warnings()).containsExactly("old");
    }

    @Test
    void aSecondJobIsRefusedUntilTheFirstEnds() throws IOException {
        try (RunFolder first = open()) {
            assertThatThrownBy(this::open).isInstanceOf(Unusable.class).hasMessageContaining("another job");
            assertThat(first.staging().name()).startsWith("staging");
        }
        open().close();
        assertThat(files()).isEmpty();
    }

    private Path claim(String name, int secondsOld) throws IOException {
        Path claim = Files.createDirectories(root.resolve("_backstep/claims")).resolve(name);
        return Files.setLastModifiedTime(
                Files.write(claim, new byte[0]), FileTime.from(Instant.now().minusSeconds(secondsOld)));
    }

    @Test
    void aSilentClaimFromElsewhereIsWaitedOut() throws IOException {
        claim("elsewhere~1~x", 58);
        open().close();
        assertThat(files()).isEmpty();
    }

    /** Its process number means nothing here, so only its renewals show that it is alive. */
    @Test
    void aRenewedClaimOfAnotherContainerWithThisHostsNameStands() throws IOException {
        String name = new Claimant(Claimant.self().host(), 999_999_999, "container", "1").newClaim();
        Path claim = claim(name, 0);
        ScheduledExecutorService other = Executors.newSingleThreadScheduledExecutor();
        other.scheduleWithFixedDelay(
                () -> claim.toFile().setLastModified(System.currentTimeMillis()), 0, 200, TimeUnit.MILLISECONDS);
        try {
            assertThatThrownBy(this::open).hasMessageContainingAll("another job", "process 999999999");
        } finally {
            other.shutdownNow();
        }
        assertThat(claim).exists();
    }

    @Test
    void aClaimOfADeadProcessWhoseNumberWasReusedIsNoRival() {
        Claimant self = Claimant.self();
        assertThat(self.isRunning()).isTrue();
        assertThat(Claimant.of(new Claimant(self.host(), self.pid(), self.scope(), "1").newClaim()))
                .hasValueSatisfying(earlier ->
                        assertThat(self.canSee(earlier) && !earlier.isRunning()).isTrue());
    }

    @Test
    void checkpointsServeTheSameRunAloneAndRowsThatWereDamagedOrOutOfTimeAreRedone() {
        Row row = Row.of("trades.csv", Map.of("trade_id", "T"), Numbers.PLAIN, Dates.PLAIN);
        try (RunFolder folder = open()) {
            Checkpoints checkpoints = folder.checkpoints(OPENING);
            try (Checkpoints.Writer writer = checkpoints.new Writer()) {
                writer.add(new ResultMaker(
                                new RowPricer.Priced(row, null, PricingResult.failed("why", null, 0), null), null)
                        .make(7, Method.BDNN, 1, Engine.VECTOR));
                PricingResult late = PricingResult.failed(
                        catchThrowable(Deadline.after(Duration.ofSeconds(-1))::check)
                                .getMessage(),
                        null,
                        0);
                writer.add(new ResultMaker(new RowPricer.Priced(row, null, late, null), null)
                        .make(8, Method.BDNN, 1, Engine.VECTOR));
            }
            checkpoints.folder().child("rows/cut.jsonl").write("{\"item\":3,\"pri".getBytes(UTF_8));
        }
        try (RunFolder folder = open()) {
            assertThat(done(folder.checkpoints(OPENING))).containsExactly(7);
            assertThat(done(folder.checkpoints(opening("2")))).isEmpty();
        }
    }

    private static List<Integer> done(Checkpoints checkpoints) {
        return checkpoints.files().stream()
                .flatMap(file -> Checkpoints.keepFinished(file).stream())
                .toList();
    }

    @Test
    void aLaterFormatIsRefusedByName() throws IOException {
        Files.writeString(root.resolve("run.json"), "{\"format\": 99}");
        assertThatThrownBy(this::open).hasMessageContaining("format 99");
    }
}
