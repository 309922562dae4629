package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;

import java.util.Arrays;

/** The engine in plain Java. */
final class ScalarKernels implements Kernels {
    private final ScalarVarianceStep varianceSteps = new ScalarVarianceStep();
    private final int[] words = new int[4];

    @Override
    public void affine(float[] out, double a, float[] x, double b) {
        for (int i = 0; i < LANES; i++) {
            out[i] = Fused.mulAdd(x[i], (float) a, (float) b);
        }
    }

    @Override
    public void combine(float[] out, double a, float[] x, double b, float[] y) {
        for (int i = 0; i < LANES; i++) {
            out[i] = Fused.mulAdd(y[i], (float) b, x[i] * (float) a);
        }
    }

    @Override
    public void mul(float[] out, float[] x, float[] y) {
        for (int i = 0; i < LANES; i++) {
            out[i] = x[i] * y[i];
        }
    }

    @Override
    public void mulAdd(float[] out, float[] x, float[] y, float[] z) {
        for (int i = 0; i < LANES; i++) {
            out[i] = Fused.mulAdd(x[i], y[i], z[i]);
        }
    }

    @Override
    public void div(float[] out, float[] x, float[] y) {
        for (int i = 0; i < LANES; i++) {
            out[i] = x[i] / y[i];
        }
    }

    @Override
    public void max(float[] out, float[] x, float[] y) {
        for (int i = 0; i < LANES; i++) {
            out[i] = x[i] < y[i] ? y[i] : x[i];
        }
    }

    @Override
    public void min(float[] out, float[] x, float[] y) {
        for (int i = 0; i < LANES; i++) {
            out[i] = y[i] < x[i] ? y[i] : x[i];
        }
    }

    @Override
    public void clamp(float[] out, float[] x, double low, double high) {
        for (int i = 0; i < LANES; i++) {
            out[i] = x[i] < (float) low ? (float) low : x[i] > (float) high ? (float) high : x[i];
        }
    }

    @Override
    public void atLeast(float[] out, float[] x, double level) {
        for (int i = 0; i < LANES; i++) {
            out[i] = x[i] >= (float) level ? 1f : 0f;
        }
    }

    @Override
    public void mix(float[] out, float[] weight, float[] x, float[] y) {
        for (int i = 0; i < LANES; i++) {
            out[i] = Fused.mulAdd(weight[i], x[i], (1f - weight[i]) * y[i]);
        }
    }

    @Override
    public void exp(float[] out, float[] x) {
        for (int i = 0; i < LANES; i++) {
            out[i] = ScalarFunctions.exp(x[i]);
        }
    }

    @Override
    public void log(float[] out, float[] x) {
        for (int i = 0; i < LANES; i++) {
            out[i] = ScalarFunctions.log(x[i]);
        }
    }

    @Override
    public void normal(float[] distribution, float[] density, float[] x) {
        for (int i = 0; i < LANES; i++) {
            density[i] = ScalarFunctions.density(x[i]);
            distribution[i] = ScalarFunctions.distribution(x[i], density[i]);
        }
    }

    @Override
    public void normals(float[] out, RandomKey key, int block, int step, int row) {
        for (int counter = 0; counter < RandomKey.COUNTERS; counter++) {
            words[0] = counter;
            words[1] = row;
            words[2] = step;
            words[3] = block;
            key.encrypt(words, RandomKey.GROUPS);
            ScalarFunctions.normalPair(out, counter, words[0], words[2]);
            ScalarFunctions.normalPair(out, counter + RandomKey.COUNTERS, words[1], words[3]);
        }
    }

    @Override
    public void linear(float[][] out, float[][] weights, float[][] in, int inputs, boolean rectify) {
        for (int o = 0; o < weights.length; o++) {
            weigh(out[o], weights[o], in, inputs);
            if (rectify) {
                gate(out[o], out[o]);
            }
        }
    }

    @Override
    public void triangular(float[][] out, float[][] weights, float[][] in) {
        for (int o = 0; o < weights.length; o++) {
            weigh(out[o], weights[o], in, o + 1);
        }
    }

    private static void weigh(float[] out, float[] weights, float[][] in, int inputs) {
        Arrays.fill(out, weights[weights.length - 1]);
        addWeighted(out, weights, in, inputs);
    }

    private static void addWeighted(float[] out, float[] weights, float[][] in, int inputs) {
        for (int input = 0; input < inputs; input++) {
            float weight = weights[input];
            float[] x = in[input];
            for (int i = 0; i < LANES; i++) {
                out[i] = Fused.mulAdd(x[i], weight, out[i]);
            }
        }
    }

    @Override
    public void gate(float[] gradient, float[] activation) {
        for (int i = 0; i < LANES; i++) {
            int positive = -Math.max(Float.floatToRawIntBits(activation[i]), 0) >> 31;
            gradient[i] = Float.intBitsToFloat(Float.floatToRawIntBits(gradient[i]) & positive);
        }
    }

    @Override
    public void outer(float[][] parts, float[][] delta, float[][] in) {
        for (int o = 0; o < delta.length; o++) {
            for (int input = 0; input < in.length; input++) {
                addProducts(parts[o], input * PARTS, delta[o], in[input]);
            }
        }
    }

    private static void addProducts(float[] parts, int at, float[] x, float[] y) {
        for (int i = 0; i < LANES; i++) {
            parts[at + (i & (PARTS - 1))] = Fused.mulAdd(x[i], y[i], parts[at + (i & (PARTS - 1))]);
        }
    }

    @Override
    public void accumulate(Gram gram) {
        for (int i = 0; i < gram.size; i++) {
            double[] left = gram.panels[i / Gram.WIDTH];
            double[] row = gram.products[i];
            for (int start = 0; start <= i; start += Gram.WIDTH) {
                double[] right = gram.panels[start / Gram.WIDTH];
                double[] sums = gram.tile;
                Arrays.fill(sums, 0, Gram.WIDTH, 0);
                for (int at = 0; at < gram.waiting * Gram.WIDTH; at += Gram.WIDTH) {
                    double x = left[at + i % Gram.WIDTH];
                    for (int j = 0; j < Gram.WIDTH; j++) {
                        sums[j] = Fused.mulAdd(right[at + j], x, sums[j]);
                    }
                }
                for (int j = 0; j < Gram.WIDTH; j++) {
                    row[start + j] += sums[j];
                }
            }
        }
    }

    @Override
    public void localStep(float[] y, float[] z, StepTable table) {
        for (int i = 0; i < LANES; i++) {
            y[i] += ScalarFunctions.localMove(table.linear(y[i]), table.quadratic(y[i]), z[i]);
        }
    }

    @Override
    public void varianceStep(float[] y, float[] v, float[] ownShock, float[][] normals, VarianceTerms terms) {
        varianceSteps.step(y, v, ownShock, normals, terms);
    }

    @Override
    public void lookUp(float[] linear, float[] quadratic, float[] y, StepTable table) {
        for (int i = 0; i < LANES; i++) {
            linear[i] = table.linear(y[i]);
            quadratic[i] = table.quadratic(y[i]);
        }
    }

    @Override
    public void sobolNormals(float[] out, Sobol dimension, int block, long seed) {
        int start = dimension.blockStart(block);
        for (int i = 0; i < LANES; i++) {
            out[i] = ScalarFunctions.inverseNormal(Sobol.scramble(dimension.lanes[i] ^ start, seed));
        }
    }

    @Override
    public void distribution(float[] out, double a, float[] x, double b) {
        for (int i = 0; i < LANES; i++) {
            out[i] = ScalarFunctions.distribution((float) a, x[i], (float) b);
        }
    }

    @Override
    public void sqrt(float[] out, float[] x) {
        for (int i = 0; i < LANES; i++) {
            out[i] = (float) Math.sqrt(x[i]);
        }
    }

    @Override
    public void rectifiedFrom(float[][] out, float[][] weights, float[][] in, int inputs, float[][] start) {
        for (int o = 0; o < weights.length; o++) {
            Rows.copy(out[o], start[o]);
            addWeighted(out[o], weights[o], in, inputs);
            gate(out[o], out[o]);
        }
    }

    @Override
    public boolean screen(float[] out, float[] x, double low, double high, float[] watched) {
        boolean replaced = false;
        for (int i = 0; i < LANES; i++) {
            boolean sound = x[i] >= (float) low && x[i] <= (float) high;
            replaced |= !sound && watched[i] > 0;
            out[i] = sound ? x[i] : Math.max((float) low, 0);
        }
        return replaced;
    }

    @Override
    public void hazard(float[] out, float[] x, float[] chance, double floor) {
        for (int i = 0; i < LANES; i++) {
            float square = x[i] * x[i];
            out[i] = (1f - chance[i])
                    * (chance[i] - (float) floor)
                    / chance[i]
                    * Fused.mulAdd(square < 16f ? square : 16f, 0.212f, 1.612f);
        }
    }

    @Override
    public void quantile(float[] out, float[] chance) {
        for (int i = 0; i < LANES; i++) {
            out[i] = ScalarFunctions.quantile(chance[i]);
        }
    }

    @Override
    public void addBilinear(float[] y, float[] row, float[] column, float[] table, int width) {
        for (int lane = 0; lane < Rows.LANES; lane++) {
            float i = row[lane] - 0.5f + Series.ROUNDER;
            float j = column[lane] - 0.5f + Series.ROUNDER;
            int at = (short) Float.floatToRawIntBits(i) * width + (short) Float.floatToRawIntBits(j);
            float along = column[lane] - (j - Series.ROUNDER);
            float near = Fused.mulAdd(along, table[at + 1] - table[at], table[at]);
            float far = Fused.mulAdd(along, table[at + width + 1] - table[at + width], table[at + width]);
            y[lane] += Fused.mulAdd(row[lane] - (i - Series.ROUNDER), far - near, near);
        }
    }
}
