package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.network.Network;
import java.io.Serializable;
import java.util.List;

/**
 * The holdings of a simulation's instruments, as a function of their features.
 *
 * @param networks one for each period, or one for all
 * @param means with {@code deviations}, standardise the features
 */
public record Hedge(List<Network> networks, boolean perStep, double[] means, double[] deviations)
        implements Serializable {
    public Network network(int period) {
        return networks.get(networks.size() == 1 ? 0 : period);
    }

    public boolean isConstant() {
        return network(0).layers().length == 1;
    }

    public Hedge copy() {
        return with(networks.stream().map(Network::copy).toList());
    }

    public Hedge with(List<Network> others) {
        return new Hedge(others, perStep, means, deviations);
    }

    /** For constant holdings, which read no feature. */
    public Hedge withoutScaling() {
        return new Hedge(networks, perStep, new double[0], new double[0]);
    }

    /** In place. */
    public void standardise(Kernels k, float[][] features) {
        for (int i = 0; i < means.length; i++) {
            k.affine(features[i], 1 / deviations[i], features[i], -means[i] / deviations[i]);
        }
    }
}
