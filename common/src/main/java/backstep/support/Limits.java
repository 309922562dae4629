package backstep.support;

/** The largest inputs that are accepted. Each is far above what a desk uses. */
public final class Limits {
    public static final int UNDERLYINGS = 500;
    public static final int SET_UNDERLYINGS = 2_000;
    public static final int EXPOSURE_DATES = 500;
    public static final int DATES = 20_000;
    public static final int FORWARDS = 120;
    public static final int RATE_FACTORS = 20;
    public static final int YEARS = 100;
    public static final int CELL_CHARACTERS = 250_000;
    public static final int COLUMNS = 1_000;
    public static final int FILE_BYTES = 1 << 30;
    public static final long PATHS = 10_000_000_000L;
    public static final int REGRESSION_TERMS = 6_000;
    public static final int SCENARIOS = 10_000;
    public static final int SCRIPT_CHARACTERS = 200_000;
    public static final int WORDS_A_LINE = 1_000;
    public static final int NESTING = 40;
    public static final int STATE_NUMBERS = 5_000;
    public static final int OPERATIONS_A_DATE = 500_000;
    public static final int OPERATIONS = 5_000_000;

    private Limits() {}

    /** Refuses work whose arrays would take more than half of this JVM's heap. */
    public static void requireMemory(double bytes, String what) {
        long heap = Runtime.getRuntime().maxMemory();
        if (bytes > heap / 2.0) {
            throw new Refusal(what + " would not fit in memory: it needs " + Words.count((long) (bytes / 1e6))
                    + " MB, over half of the heap of " + Words.count(heap / 1_000_000) + " MB");
        }
    }
}
