package backstep.job.dl4j;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.solver.Method;
import backstep.io.table.Row;
import backstep.job.storage.Json;
import backstep.job.storage.Location;
import backstep.pricing.Pricer;
import backstep.product.Trade;
import backstep.support.Digests;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerStandardize;
import org.nd4j.linalg.dataset.api.preprocessor.serializer.NormalizerSerializer;
import org.nd4j.linalg.factory.Nd4j;

/** A DL4J model file with its normalizer, and one more entry that stock DL4J passes over. */
public record SavedModel(MultiLayerNetwork network, ModelNotes notes) {
    private static final String NOTES = "backstep.json";
    private static final int LONGEST_NAME = 60;

    public static SavedModel of(Row row, Trade trade, Method method, Pricer pricer, Policy policy) {
        Hedge hedge = requireNonNull(policy.hedge());
        return new SavedModel(
                Dl4jNetworks.of(hedge.network(0)), ModelNotes.of(row, trade, method, pricer, policy, hedge));
    }

    /** The id made safe for any file system, with a digest that keeps ids apart. */
    public static String fileName(String tradeId, Method method) {
        String safe = tradeId.replaceAll("[^A-Za-z0-9-]+", "-").replaceAll("^-+", "");
        String stem = safe.isEmpty() ? "trade" : safe.substring(0, Math.min(safe.length(), LONGEST_NAME));
        return stem + "-" + Digests.hex(List.of(tradeId)).substring(0, 12) + "." + Words.lower(method) + ".zip";
    }

    public static SavedModel read(Location file) {
        byte[] bytes = file.read();
        Dl4jNetworks.limitThreads();
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(bytes))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (entry.getName().equals(NOTES)) {
                    ModelNotes notes =
                            Json.stored(file.toString(), zip.readAllBytes(), ModelNotes.FORMAT, ModelNotes.class);
                    return new SavedModel(
                            ModelSerializer.restoreMultiLayerNetwork(new ByteArrayInputStream(bytes), false), notes);
                }
            }
            throw new IOException("it has no " + NOTES);
        } catch (IOException e) {
            throw new Refusal(file + " is a damaged model file: " + e.getMessage());
        }
    }

    public byte[] toBytes() {
        NormalizerStandardize scaling =
                new NormalizerStandardize(row(notes.featureMeans()), row(notes.featureDeviations()));
        ByteArrayOutputStream stock = new ByteArrayOutputStream();
        ByteArrayOutputStream normalizer = new ByteArrayOutputStream();
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        try {
            ModelSerializer.writeModel(network, stock, false);
            // Given the normalizer, DL4J closes the stream before it has finished with it. So it is added here.
            NormalizerSerializer.getDefault().write(scaling, normalizer);
            try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(stock.toByteArray()));
                    ZipOutputStream out = new ZipOutputStream(whole)) {
                for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                    out.putNextEntry(new ZipEntry(entry.getName()));
                    in.transferTo(out);
                }
                out.putNextEntry(new ZipEntry(ModelSerializer.NORMALIZER_BIN));
                normalizer.writeTo(out);
                out.putNextEntry(new ZipEntry(NOTES));
                out.write(Json.pretty(notes));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return whole.toByteArray();
    }

    private static INDArray row(double[] values) {
        return Nd4j.create(new double[][] {values}).castTo(org.nd4j.linalg.api.buffer.DataType.FLOAT);
    }
}
