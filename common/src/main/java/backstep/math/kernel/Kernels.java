package backstep.math.kernel;

/**
 * Operations on rows. The output comes first, and may be one of the inputs except where a method says otherwise. An
 * instance holds scratch space, so it serves one thread, and no operation allocates.
 */
public interface Kernels extends RowFunctions {
    /** Gradients are summed in this many interleaved parts on every processor, whatever its vector width. */
    int PARTS = 16;

    /** The nodes of a {@link StepTable}. */
    int TABLE_NODES = 256;

    /** The slope at x of the logarithm of a chance (1 - floor) N(x) + floor, given that chance. For a floor of 0.01 it is within
     * half a percent up to |x| = 2. */
    void hazard(float[] out, float[] x, float[] chance, double floor);

    /** The standard normal distribution and density, to 3e-7. The density must not be x. */
    void normal(float[] distribution, float[] density, float[] x);

    /**
     * Adds a + b z + c z^2 to y, with b and c read from the table at y. With
     * a = ln(1 - 2c) / 2 - b^2 / (2 (1 - 2c)), exp(y) keeps its mean for a standard normal z. It needs |c| of 1/8 at most.
     */
    void localStep(float[] y, float[] z, StepTable table);

    /**
     * Takes a step of y and its variance v. The normals are the asset's own, its variance's own, and one of noise.
     *
     * @param ownShock is given the part of the variance's departure from its mean that the asset's motion does not explain, over xi
     */
    void varianceStep(float[] y, float[] v, float[] ownShock, float[][] normals, VarianceTerms terms);

    /** Adds to y what a table holds between its entries, at a position among its rows and one among its columns. The positions are used up.  */
    void addBilinear(float[] y, float[] row, float[] column, float[] table, int width);

    /** Reads the table's b and c at y. Neither output may be y. */
    void lookUp(float[] linear, float[] quadratic, float[] y, StepTable table);

    /** Standard normals from one dimension of a block of Sobol' points, under the scrambling that the seed picks. */
    void sobolNormals(float[] out, Sobol dimension, int block, long seed);

    /** Standard normals that depend on the arguments alone. */
    void normals(float[] out, RandomKey key, int block, int step, int row);

    /** Like a rectified {@link #linear}, with a row for each output in place of its bias. */
    void rectifiedFrom(float[][] out, float[][] weights, float[][] in, int inputs, float[][] start);

    /** Like {@link #linear}, for square weights with zeros above the diagonal, which it skips. */
    void triangular(float[][] out, float[][] weights, float[][] in);

    /** Zeroes the gradient where the rectified activation is not positive. */
    void gate(float[] gradient, float[] activation);

    /**
     * Adds delta[o] in[i], summed over the lanes, to the {@link #PARTS} floats from parts[o][i * PARTS]. Each row of
     * parts needs room for two more inputs, which is overwritten.
     */
    void outer(float[][] parts, float[][] delta, float[][] in);

    /** Adds the outer products of the paths that wait in the Gram matrix's panels. */
    void accumulate(Gram gram);

    @Override
    default Kernels plain() {
        return this;
    }
}
