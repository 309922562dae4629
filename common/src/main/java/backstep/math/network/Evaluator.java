package backstep.math.network;

import backstep.math.kernel.Kernels;

/** The hand-written passes of a network, on rows laid out as its {@link Members} say. */
public interface Evaluator extends Gradients {
    void forward(Network network, float[][] in, float[][] out);

    static Evaluator of(Network shape, Members members, Kernels kernels) {
        return members.count() == 1 ? new Passes(shape, kernels) : new MemberPasses(shape, members, kernels);
    }
}
