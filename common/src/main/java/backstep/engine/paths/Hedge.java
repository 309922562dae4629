package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.network.Members;
import backstep.math.network.Network;
import java.io.Serializable;
import java.util.List;

/**
 * The holdings of a simulation's instruments, as a function of their features.
 *
 * @param networks one for each period, or one for all
 * @param means by input: with {@code deviations}, they standardise the features
 * @param sizes by output: how large a holding is expected to be, which paces its training
 */
public record Hedge(List<Network> networks, boolean perStep, double[] means, double[] deviations, double[] sizes)
        implements Serializable {
    /** Holdings that are constant, or linear in an asset's own features as they come. */
    public static Hedge linear(Network layer, boolean perStep) {
        return new Hedge(List.of(layer), perStep, new double[0], new double[0], new double[0]);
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
        return new Hedge(others, perStep, means, deviations, sizes);
    }

    /** In place. */
    public void standardise(Kernels k, Members members, float[][] features) {
        for (int row = 0; means.length > 0 && row < features.length; row++) {
            int i = members.input(row);
            k.affine(features[row], 1 / deviations[i], features[row], -means[i] / deviations[i]);
        }
    }
}
