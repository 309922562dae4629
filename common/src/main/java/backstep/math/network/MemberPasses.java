package backstep.math.network;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;

/**
 * The passes of a network over several members. What they share is worked out once: the shared features' part in the first layer,
 * and the shared outputs, from the mean of the last hidden layer. A network with no hidden layer reads only the own features.
 */
final class MemberPasses implements Evaluator {
    private final Kernels k;
    private final Members members;
    private final int width;
    private final float[] ones = Rows.constant(1);

    /** Views of the caller's rows. The shared features end with a row of ones. */
    private final float[][] own;

    private final float[][] shared;
    private final float[][] ownOut;
    private final float[][] sharedOut;

    /** Each ends with a row of ones. */
    private final float[][] first;

    private final float[][] second;
    private final float[][] meanSecond;

    /** What each hidden layer starts from: the shared features' part, and the biases. */
    private final float[][] base;

    private final float[][] biases;
    private final float[][] firstDelta;
    private final float[][] secondDelta;
    private final float[][] firstDeltaSum;
    private final float[][] commonDelta;

    /** The first layer's weights on the shared features, and its bias. */
    private final float[][] sharedWeights;

    private final float[][] ownHead;
    private final float[][] sharedHead;
    private final float[][] ownHeadBack;
    private final float[][] sharedHeadBack;
    private final float[][] middleBack;

    private final float[][] ownParts;
    private final float[][] sharedParts;
    private final float[][] middleParts;
    private final float[][] ownHeadParts;
    private final float[][] sharedHeadParts;

    MemberPasses(Network shape, Members members, Kernels kernels) {
        k = kernels;
        this.members = members;
        width = shape.layers().length == 1 ? 0 : shape.outputs(0);
        own = new float[members.ownFeatures()][];
        shared = withOnes(new float[members.sharedFeatures() + 1][]);
        ownOut = new float[members.ownOutputs()][];
        sharedOut = new float[members.sharedOutputs()][];
        first = withOnes(Rows.matrix(width + 1));
        second = withOnes(Rows.matrix(width + 1));
        meanSecond = withOnes(Rows.matrix(width + 1));
        base = Rows.matrix(width);
        firstDelta = Rows.matrix(width);
        secondDelta = Rows.matrix(width);
        firstDeltaSum = Rows.matrix(width);
        commonDelta = Rows.matrix(width);
        biases = Rows.matrix(width);
        sharedWeights = new float[width][shared.length];
        ownHead = new float[ownOut.length][];
        sharedHead = new float[sharedOut.length][];
        ownHeadBack = new float[width][ownOut.length + 1];
        sharedHeadBack = new float[width][sharedOut.length + 1];
        middleBack = new float[width][width + 1];
        ownParts = parts(width, own.length);
        sharedParts = parts(width, shared.length);
        middleParts = parts(width, width + 1);
        ownHeadParts = parts(ownOut.length, width + 1);
        sharedHeadParts = parts(sharedOut.length, width + 1);
    }

    private float[][] withOnes(float[][] rows) {
        rows[rows.length - 1] = ones;
        return rows;
    }

    private static float[][] parts(int outputs, int inputs) {
        return new float[outputs][(inputs + 2) * Kernels.PARTS];
    }

    @Override
    public void forward(Network network, float[][] in, float[][] out) {
        begin(network, in, out);
        for (int member = 0; member < members.count(); member++) {
            hidden(network, member, in, out);
            k.linear(ownOut, ownHead, width == 0 ? own : second, width == 0 ? network.inputs(0) : width, false);
        }
        k.linear(sharedOut, sharedHead, meanSecond, width, false);
    }

    @Override
    public void add(Network network, float[][] in, float[][] outputGradient) {
        begin(network, in, outputGradient);
        transpose(ownHeadBack, ownHead, 1);
        transpose(sharedHeadBack, sharedHead, 1f / members.count());
        transpose(middleBack, network.layers()[1], 1);
        k.linear(commonDelta, sharedHeadBack, sharedOut, sharedOut.length, false);
        for (int member = 0; member < members.count(); member++) {
            hidden(network, member, in, outputGradient);
            k.outer(ownHeadParts, ownOut, second);
            k.linear(secondDelta, ownHeadBack, ownOut, ownOut.length, false);
            for (int i = 0; i < width; i++) {
                k.combine(secondDelta[i], 1, secondDelta[i], 1, commonDelta[i]);
                k.gate(secondDelta[i], second[i]);
            }
            k.outer(middleParts, secondDelta, first);
            k.linear(firstDelta, middleBack, secondDelta, width, false);
            for (int i = 0; i < width; i++) {
                k.gate(firstDelta[i], first[i]);
                k.combine(firstDeltaSum[i], member == 0 ? 0 : 1, firstDeltaSum[i], 1, firstDelta[i]);
            }
            k.outer(ownParts, firstDelta, own);
        }
        k.outer(sharedParts, firstDeltaSum, shared);
        k.outer(sharedHeadParts, sharedOut, meanSecond);
    }

    @Override
    public void drain(Network gradient) {
        float[][][] layers = gradient.layers();
        for (int i = 0; i < width; i++) {
            Passes.fold(layers[0][i], 0, own.length, ownParts[i]);
            Passes.fold(layers[0][i], own.length, shared.length, sharedParts[i]);
            Passes.fold(layers[1][i], 0, width + 1, middleParts[i]);
        }
        for (int o = 0; o < members.outputs(); o++) {
            Passes.fold(
                    layers[2][o],
                    0,
                    width + 1,
                    o < ownOut.length ? ownHeadParts[o] : sharedHeadParts[o - ownOut.length]);
        }
    }

    private void begin(Network network, float[][] in, float[][] out) {
        float[][] head = network.layers()[network.layers().length - 1];
        System.arraycopy(head, 0, ownHead, 0, ownHead.length);
        System.arraycopy(head, ownHead.length, sharedHead, 0, sharedHead.length);
        System.arraycopy(in, members.count() * own.length, shared, 0, members.sharedFeatures());
        System.arraycopy(out, members.count() * ownOut.length, sharedOut, 0, sharedOut.length);
        for (int i = 0; i < width; i++) {
            Rows.fill(biases[i], network.layers()[1][i][width]);
            System.arraycopy(network.layers()[0][i], own.length, sharedWeights[i], 0, shared.length);
            Rows.fill(meanSecond[i], 0);
        }
        k.linear(base, sharedWeights, shared, members.sharedFeatures(), false);
    }

    private void hidden(Network network, int member, float[][] in, float[][] out) {
        System.arraycopy(in, member * own.length, own, 0, own.length);
        System.arraycopy(out, member * ownOut.length, ownOut, 0, ownOut.length);
        if (width == 0) {
            return;
        }
        k.rectifiedFrom(first, network.layers()[0], own, own.length, base);
        k.rectifiedFrom(second, network.layers()[1], first, width, biases);
        for (int i = 0; i < width; i++) {
            k.combine(meanSecond[i], 1, meanSecond[i], 1.0 / members.count(), second[i]);
        }
    }

    private static void transpose(float[][] to, float[][] weights, float factor) {
        for (int i = 0; i < to.length; i++) {
            for (int o = 0; o < weights.length; o++) {
                to[i][o] = factor * weights[o][i];
            }
        }
    }
}
