package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.network.Members;
import backstep.math.network.Network;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The holdings of a simulation's instruments, as a function of their features.
 *
 * @param networks one for each period, or one for all
 * @param means by input: with {@code deviations}, they standardise the features
 * @param sizes by output: how large a holding is expected to be, which paces its training
 * @param base holdings that are linear in the raw features, where the networks only add to them. The networks' inputs are then bounded,
 *     so a path far beyond any that training saw keeps a sound hedge.
 */
public record Hedge(
        List<Network> networks,
        boolean perStep,
        double[] means,
        double[] deviations,
        double[] sizes,
        @Nullable Network base)
        implements Serializable {
    /** In deviations. */
    private static final double FAR = 4;

    /** Holdings that are constant, or linear in an asset's own features as they come. */
    public static Hedge linear(Network layer, boolean perStep) {
        return new Hedge(List.of(layer), perStep, new double[0], new double[0], new double[0], null);
    }

    public Network network(int period) {
        return networks.get(networks.size() == 1 ? 0 : period);
    }

    public boolean isLinear() {
        return network(0).layers().length == 1;
    }

    public Hedge copy() {
        return with(networks.stream().map(Network::copy).toList());
    }

    public Hedge with(List<Network> others) {
        return new Hedge(others, perStep, means, deviations, sizes, base);
    }

    /** {@code share} is how large the networks' part of the holdings is expected to be. */
    public Hedge addingTo(Network linear, double share) {
        return new Hedge(
                networks,
                perStep,
                means,
                deviations,
                Arrays.stream(sizes).map(size -> share * size).toArray(),
                linear);
    }

    /** In place. */
    public void standardise(Kernels k, Members members, float[][] features) {
        for (int row = 0; means.length > 0 && row < features.length; row++) {
            int i = members.input(row);
            k.affine(features[row], 1 / deviations[i], features[row], -means[i] / deviations[i]);
            if (base != null) {
                k.clamp(features[row], features[row], -FAR, FAR);
            }
        }
    }
}
