package backstep.math.network;

/** Adam (Kingma and Ba, 2015) on one network. */
public final class Adam {
    private static final double FIRST_DECAY = 0.9;
    private static final double SECOND_DECAY = 0.99;
    /** Far below the usual value, since losses here are variances of a few basis points. */
    private static final double EPSILON = 1e-14;

    private static final double WARM_UP = 0.1;

    private final Network weights;
    private final double[] sizes;
    private final Network first;
    private final Network second;
    private double firstPower = 1;
    private double secondPower = 1;

    /** Each output's own weights move at the rate times its size. */
    public Adam(Network weights, double[] sizes) {
        this.sizes = sizes;
        this.weights = weights;
        first = weights.zeros();
        second = weights.zeros();
    }

    /** The share of the peak learning rate: a short rise, then a straight fall to nearly nothing. */
    public static double oneCycle(int iteration, int iterations) {
        double progress = (iteration + 0.5) / iterations;
        return Math.min(progress / WARM_UP, (1 - progress) / (1 - WARM_UP));
    }

    /** Takes a step, and sets the gradient back to zero. */
    public void step(Network gradient, double rate) {
        firstPower *= FIRST_DECAY;
        secondPower *= SECOND_DECAY;
        double corrected = rate * Math.sqrt(1 - secondPower) / (1 - firstPower);
        for (int layer = 0; layer < weights.layers().length; layer++) {
            for (int o = 0; o < weights.outputs(layer); o++) {
                step(
                        weights.layers()[layer][o],
                        gradient.layers()[layer][o],
                        first.layers()[layer][o],
                        second.layers()[layer][o],
                        layer == weights.layers().length - 1 ? corrected * sizes[o] : corrected);
            }
        }
    }

    private static void step(float[] weights, float[] gradient, float[] mean, float[] square, double rate) {
        for (int i = 0; i < weights.length; i++) {
            double g = gradient[i];
            mean[i] = (float) (FIRST_DECAY * mean[i] + (1 - FIRST_DECAY) * g);
            square[i] = (float) (SECOND_DECAY * square[i] + (1 - SECOND_DECAY) * g * g);
            weights[i] -= (float) (rate * mean[i] / (Math.sqrt(square[i]) + EPSILON));
            gradient[i] = 0;
        }
    }
}
