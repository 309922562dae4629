package backstep.job.hedge;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.job.cluster.Cluster;
import backstep.job.dl4j.SavedModel;
import backstep.job.output.RunFolder;
import backstep.job.output.RunRecord;
import backstep.job.output.Stopwatch;
import backstep.job.output.Tables;
import backstep.job.storage.InputTable;
import backstep.job.storage.Location;
import backstep.support.Refusal;
import backstep.support.Unusable;
import backstep.support.Words;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;

/** Scores a table of spots on a price run's saved networks. */
public record HedgeJob(Location run, RunRecord priced, InputTable spots, ZoneId zone) {
    public static final String COMMAND = "hedge";

    /** Refuses a run that has no networks, before anything is written. */
    public static HedgeJob of(Location run, InputTable spots, ZoneId zone) {
        RunRecord priced = RunRecord.read(run);
        if (run.child("models").list().isEmpty()) {
            throw new Unusable(run + " has no saved networks: price with --save-models and bdnn");
        }
        return new HedgeJob(run, priced, spots, zone);
    }

    /** The record's warnings are the states that could not be scored. */
    public RunRecord run(RunFolder folder, Supplier<Cluster> spark) {
        Stopwatch watch = new Stopwatch();
        LocalDate asOf = LocalDate.parse(priced.asOf());
        Map<String, List<Row>> byTrade = spots.rows().stream()
                .collect(Collectors.groupingBy(row -> row.text("trade_id"), LinkedHashMap::new, Collectors.toList()));
        List<Fault> faults = new ArrayList<>();
        long states = 0;
        try (Cluster cluster = spark.get()) {
            watch.lap("start_spark");
            List<JavaRDD<Object[]>> scored =
                    new ArrayList<>(List.of(cluster.context().emptyRDD()));
            for (Map.Entry<String, List<Row>> trade : byTrade.entrySet()) {
                try {
                    SavedModel saved = SavedModel.read(modelFile(trade.getKey()));
                    Problem problem = saved.notes().problem();
                    List<SpotState> read = new SpotsReader(problem, asOf, faults).read(trade.getValue());
                    states += read.size();
                    if (!read.isEmpty()) {
                        scored.add(new Scorer(trade.getKey(), saved.notes(), problem.contract(), problem.model())
                                .score(cluster, saved.network(), read));
                    }
                } catch (Refusal refusal) {
                    faults.add(Fault.of(trade.getValue().get(0).place(), refusal));
                }
            }
            new Tables(folder.staging(), asOf)
                    .writeRows(
                            "hedges", "state_id string, time double, underlying string, delta double", union(scored));
            watch.lap("score");
            RunRecord finished = new RunRecord.Opening(
                            COMMAND,
                            asOf,
                            Map.of("run", run.toString(), RunRecord.TIME_ZONE, zone.getId()),
                            Map.of(),
                            Map.of("spots", RunRecord.Input.of(spots)))
                    .close(
                            Map.of("states", states, "failed", (long) faults.size()),
                            watch.laps(),
                            faults.stream().map(Fault::toString).toList(),
                            cluster.context().version());
            folder.publish(finished);
            return finished;
        }
    }

    /** By halves, so that thousands of trades make a shallow lineage. */
    private static JavaRDD<Object[]> union(List<JavaRDD<Object[]>> parts) {
        int half = parts.size() / 2;
        return half == 0 ? parts.get(0) : union(parts.subList(0, half)).union(union(parts.subList(half, parts.size())));
    }

    private Location modelFile(String tradeId) {
        return Stream.of(Method.BDNN, Method.FDNN)
                .map(method -> run.child("models").child(SavedModel.fileName(tradeId, method)))
                .filter(Location::exists)
                .findFirst()
                .orElseThrow(() -> new Refusal("trade_id", run + " has no saved network for " + Words.quote(tradeId)));
    }
}
