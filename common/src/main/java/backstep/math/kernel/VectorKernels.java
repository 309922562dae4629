package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;

/** The engine on the Java Vector API. */
final class VectorKernels implements Kernels {
    private final VectorThreefry generator = new VectorThreefry();
    private final VectorSobol sobol = new VectorSobol();
    private final VectorBilinear bilinear = new VectorBilinear();
    private final float[][] scratch = Rows.matrix(2);
    private final float[] total = new float[1];
    private final VectorLocalStep localSteps = new VectorLocalStep();
    private final VectorVarianceStep varianceSteps = new VectorVarianceStep(localSteps);

    @Override
    public void affine(float[] out, double a, float[] x, double b) {
        RowLoop.AFFINE.call(out, x, x, x, (float) a, (float) b);
    }

    @Override
    public void combine(float[] out, double a, float[] x, double b, float[] y) {
        RowLoop.COMBINE.call(out, x, y, y, (float) a, (float) b);
    }

    @Override
    public void mul(float[] out, float[] x, float[] y) {
        RowLoop.MUL.call(out, x, y);
    }

    @Override
    public void mulAdd(float[] out, float[] x, float[] y, float[] z) {
        RowLoop.MUL_ADD.call(out, x, y, z, 0, 0);
    }

    @Override
    public void div(float[] out, float[] x, float[] y) {
        RowLoop.DIV.call(out, x, y);
    }

    @Override
    public void max(float[] out, float[] x, float[] y) {
        RowLoop.MAX.call(out, x, y);
    }

    @Override
    public void min(float[] out, float[] x, float[] y) {
        RowLoop.MIN.call(out, x, y);
    }

    @Override
    public void clamp(float[] out, float[] x, double low, double high) {
        RowLoop.CLAMP.call(out, x, x, x, (float) low, (float) high);
    }

    @Override
    public void atLeast(float[] out, float[] x, double level) {
        RowLoop.AT_LEAST.call(out, x, x, x, (float) level, 0);
    }

    @Override
    public void mix(float[] out, float[] weight, float[] x, float[] y) {
        RowLoop.MIX.call(out, x, y, weight, 0, 0);
    }

    @Override
    public void exp(float[] out, float[] x) {
        RowLoop.EXP.call(out, x, x);
    }

    @Override
    public void log(float[] out, float[] x) {
        RowLoop.LOG.call(out, x, x, x, LANES, 0);
    }

    @Override
    public void normal(float[] distribution, float[] density, float[] x) {
        RowLoop.HALF_SQUARE.call(density, x, x);
        exp(density, density);
        RowLoop.TAILS.call(distribution, x, density);
    }

    @Override
    public void normals(float[] out, RandomKey key, int block, int step, int row) {
        generator.uniformsAndAngles(out, key, block, step, row);
        RowLoop.LOG.call(out, out, out, out, LANES / 2f, 0);
        RowLoop.BOX_MULLER.call(out, out, out);
    }

    @Override
    public void linear(float[][] out, float[][] weights, float[][] in, int inputs, boolean rectify) {
        VectorLinear.apply(out, weights, in, inputs, false);
        for (int o = 0; rectify && o < weights.length; o++) {
            RowLoop.RECTIFY.call(out[o], out[o], out[o]);
        }
    }

    @Override
    public void triangular(float[][] out, float[][] weights, float[][] in) {
        VectorLinear.apply(out, weights, in, weights.length, true);
    }

    @Override
    public void gate(float[] gradient, float[] activation) {
        RowLoop.GATE.call(gradient, gradient, activation);
    }

    @Override
    public void outer(float[][] parts, float[][] delta, float[][] in) {
        VectorOuter.add(parts, delta, in);
    }

    @Override
    public void accumulate(Gram gram) {
        VectorGram.accumulate(gram);
    }

    @Override
    public void localStep(float[] y, float[] z, StepTable table) {
        localSteps.step(y, z, table);
    }

    @Override
    public void varianceStep(float[] y, float[] v, float[] ownShock, float[][] normals, VarianceTerms terms) {
        varianceSteps.step(y, v, ownShock, normals, terms);
    }

    @Override
    public void lookUp(float[] linear, float[] quadratic, float[] y, StepTable table) {
        localSteps.lookUp(linear, quadratic, y, table);
    }

    @Override
    public void sobolNormals(float[] out, Sobol dimension, int block, long seed) {
        sobol.normals(out, dimension, block, seed);
    }

    @Override
    public void distribution(float[] out, double a, float[] x, double b) {
        RowLoop.DISTRIBUTION.call(out, x, x, x, (float) a, (float) b);
    }

    @Override
    public void sqrt(float[] out, float[] x) {
        RowLoop.SQRT.call(out, x, x);
    }

    @Override
    public void rectifiedFrom(float[][] out, float[][] weights, float[][] in, int inputs, float[][] start) {
        VectorRectified.apply(out, weights, in, inputs, start);
    }

    @Override
    public boolean screen(float[] out, float[] x, double low, double high, float[] watched) {
        RowLoop.SCREEN.call(out, x, watched, total, (float) low, (float) high);
        return total[0] > 0;
    }

    @Override
    public void hazard(float[] out, float[] x, float[] chance, double floor) {
        RowLoop.HAZARD.call(out, x, chance, chance, (float) floor, 0);
    }

    @Override
    public void quantile(float[] out, float[] chance) {
        affine(scratch[0], -4, chance, 4);
        affine(scratch[1], 2 * Series.ROOT_TWO, chance, -Series.ROOT_TWO);
        mul(out, scratch[0], chance);
        log(out, out);
        RowLoop.INVERSE_CENTRE.call(scratch[0], out, out);
        RowLoop.INVERSE_TAIL.call(out, scratch[0], scratch[1]);
    }

    @Override
    public void addBilinear(float[] y, float[] row, float[] column, float[] table, int width) {
        bilinear.add(y, row, column, table, width);
    }
}
