package backstep.kernel;

/** Chooses the kernels. The vector classes are loaded by name, once their module is known to be there. */
public enum Engine {
    VECTOR,
    SCALAR,
    /** Trains with DL4J's layers, and does the rest with the best kernels at hand. */
    DL4J;

    public static final String VECTOR_FLAG = "--add-modules=jdk.incubator.vector";

    private static final boolean HAS_VECTORS =
            ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();

    /** The engine that runs in this JVM when this one is asked for. */
    public Engine available() {
        return this == VECTOR && !HAS_VECTORS ? SCALAR : this;
    }

    /** What to tell a user who gets {@link #SCALAR} in place of {@link #VECTOR}. */
    public static String fallbackWarning() {
        return "the Java Vector API is missing, so the slower scalar engine ran: start the driver and the executors with "
                + VECTOR_FLAG;
    }

    public Kernels kernels() {
        if (this == SCALAR || !HAS_VECTORS) {
            return new ScalarKernels();
        }
        try {
            return Class.forName("backstep.kernel.VectorKernels")
                    .asSubclass(Kernels.class)
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("the vector engine is missing from the jar", e);
        }
    }
}
