package backstep.math.kernel;

/** Chooses the kernels. The vector classes are loaded by name, once their module is known to be there. */
public enum Engine {
    VECTOR,
    SCALAR,
    /** Trains with DL4J's layers, and does the rest with the best kernels at hand. */
    DL4J;

    public static final String VECTOR_FLAG = "--add-modules=jdk.incubator.vector";

    private static final boolean HAS_VECTORS =
            ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();

    /** The kernels that run in this JVM when this engine is asked for. */
    public Engine available() {
        return this != SCALAR && HAS_VECTORS && Fused.IN_HARDWARE ? VECTOR : SCALAR;
    }

    /** What to tell a user who gets {@link #SCALAR} in place of {@link #VECTOR}. */
    public static String fallbackWarning() {
        return !Fused.IN_HARDWARE
                ? "the processor has no fused multiply-add, so the slower scalar engine ran"
                : "the Java Vector API is missing, so the slower scalar engine ran: start the driver and the executors with "
                        + VECTOR_FLAG;
    }

    /** Runs every kernel often enough for the JIT to compile it, which otherwise slows the first trade by seconds. */
    public void warmUp() {
        Kernels k = kernels();
        float[][] rows = Rows.matrix(10);
        float[][] out = Rows.matrix(5);
        float[][] weights = new float[5][11];
        float[][] parts = new float[5][12 * Kernels.PARTS];
        float[] ones = Rows.constant(1);
        Gram gram = new Gram(rows.length, k);
        StepTable table = StepTable.of(-4, 0.03, new double[Kernels.TABLE_NODES], new double[Kernels.TABLE_NODES]);
        RandomKey key = new RandomKey(1, 2, 3, 4);
        for (int round = 0; round < 3000; round++) {
            float[] x = rows[round % rows.length];
            k.normals(x, key, round, 0, 0);
            k.normal(out[0], out[1], x);
            k.affine(out[0], 2, x, 1);
            k.combine(out[0], 1, x, 1, ones);
            k.mul(out[0], x, x);
            k.mulAdd(out[0], x, x, ones);
            k.div(out[0], x, ones);
            k.max(out[0], x, ones);
            k.min(out[0], x, ones);
            k.clamp(out[0], x, 0, 1);
            k.atLeast(out[0], x, 0);
            k.mix(out[1], out[0], x, ones);
            k.gate(out[1], x);
            k.sqrt(out[1], ones);
            k.hazard(out[1], x, ones, 0);

            k.screen(out[1], x, 0, 1, ones);
            k.distribution(out[1], 1, x, 0);

            k.sobolNormals(out[1], Sobol.dimension(0), round, round);
            Rows.copy(out[0], x);
            k.localStep(out[0], out[1], table);
            Rows.fill(out[1], 0.5);
            k.quantile(out[1], out[1]);
            Rows.fill(out[1], 0.5);
            Rows.fill(out[2], 0.5);
            k.addBilinear(out[0], out[1], out[2], ones, 2);
            if (round % 4 == 0) {
                k.linear(out, weights, rows, rows.length, true);
                k.rectifiedFrom(out, weights, rows, rows.length, rows);
                k.outer(parts, out, rows);
                gram.add(rows, ones);
            }
        }
    }

    public Kernels kernels() {
        if (available() == SCALAR) {
            return new ScalarKernels();
        }
        try {
            return Class.forName("backstep.math.kernel.VectorKernels")
                    .asSubclass(Kernels.class)
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("the vector engine is missing from the jar", e);
        }
    }
}
