package backstep.job.hedge;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.approximation.Approximation;
import backstep.job.cluster.Cluster;
import backstep.job.dl4j.ModelNotes;
import backstep.math.kernel.Engine;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.risk.HedgeRatios;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.spark.impl.multilayer.SparkDl4jMultiLayer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import scala.Tuple2;

/** One trade's way from states to rows of {@code hedges/}: features, then the network, then shares. */
record Scorer(String tradeId, ModelNotes notes, Contract contract, Model model) implements Serializable {
    private static final int STATES_A_TASK = 20_000;

    JavaRDD<Object[]> score(Cluster cluster, MultiLayerNetwork network, List<SpotState> states) {
        int partitions = Math.min(
                states.size(), cluster.partitions() > 0 ? cluster.partitions() : 1 + states.size() / STATES_A_TASK);
        JavaPairRDD<SpotState, INDArray> features =
                cluster.context().parallelize(states, partitions).mapPartitionsToPair(this::features);
        return new SparkDl4jMultiLayer(cluster.context(), network, null)
                .feedForwardWithKey(features, LANES)
                .mapPartitions(this::deltas);
    }

    private Iterator<Tuple2<SpotState, INDArray>> features(Iterator<SpotState> given) {
        List<Tuple2<SpotState, INDArray>> rows = new ArrayList<>();
        forEachBlock(given, state -> state, (ratios, block) -> {
            float[][][] features =
                    ratios.features(block.stream().map(SpotState::state).toList());
            for (int i = 0; i < features.length; i++) {
                for (float[] member : features[i]) {
                    for (int j = 0; j < member.length; j++) {
                        member[j] = (float) ((member[j] - notes.featureMeans()[j]) / notes.featureDeviations()[j]);
                    }
                }
                rows.add(new Tuple2<>(block.get(i), Nd4j.create(features[i])));
            }
        });
        return rows.iterator();
    }

    private Iterator<Object[]> deltas(Iterator<Tuple2<SpotState, INDArray>> scored) {
        List<Object[]> rows = new ArrayList<>();
        forEachBlock(scored, Tuple2::_1, (ratios, block) -> {
            float[][][] outputs =
                    block.stream().map(pair -> pair._2().toFloatMatrix()).toArray(float[][][]::new);
            double[][] deltas =
                    ratios.deltas(block.stream().map(pair -> pair._1().state()).toList(), outputs);
            for (int i = 0; i < deltas.length; i++) {
                SpotState state = block.get(i)._1();
                for (int asset = 0; asset < deltas[i].length; asset++) {
                    rows.add(new Object[] {
                        tradeId,
                        notes.method(),
                        state.id(),
                        state.time(),
                        HedgeRatios.names(model).get(asset),
                        deltas[i][asset]
                    });
                }
            }
        });
        return rows.iterator();
    }

    /** Hands over the states of each time, a row's worth at once. */
    private <T> void forEachBlock(
            Iterator<T> all, Function<T, SpotState> state, BiConsumer<HedgeRatios, List<T>> action) {
        Map<Double, List<T>> byTime = new TreeMap<>();
        all.forEachRemaining(one -> byTime.computeIfAbsent(state.apply(one).time(), absent -> new ArrayList<>())
                .add(one));
        Approximation approximation = notes.approximation(contract, model);
        byTime.forEach((time, group) -> {
            HedgeRatios ratios = new HedgeRatios(contract, approximation, model, time, Engine.VECTOR.kernels());
            for (int from = 0; from < group.size(); from += LANES) {
                action.accept(ratios, group.subList(from, Math.min(from + LANES, group.size())));
            }
        });
    }
}
