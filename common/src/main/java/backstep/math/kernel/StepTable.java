package backstep.math.kernel;

/**
 * The coefficients b and c of {@link Kernels#localStep}, at even nodes of y. Between the nodes they are linear, and beyond
 * them flat.
 *
 * <p>Reading a table is what a step costs, since it goes lane by lane. So a cell is one long. Its low word has b in its top
 * 21 bits and b's rise over the cell in the other 11, and its high word has the same of c. All are whole numbers of a unit.
 *
 * @param scale with {@code offset}, turns y into a position among the nodes
 */
public record StepTable(float scale, float offset, long[] cells, Units linearUnits, Units quadraticUnits) {
    static final int RISE_BITS = 11;

    /** Of a word read whole, and of its low bits moved to the top. */
    record Units(float level, float rise) {
        float read(int word, float fraction) {
            return Fused.mulAdd((float) (word << (Integer.SIZE - RISE_BITS)) * rise, fraction, (float) word * level);
        }
    }

    /** A line between two nodes lies above a convex function on average, so b's nodes are lowered by that much. */
    public static StepTable of(double first, double spacing, double[] linear, double[] quadratic) {
        double[] lowered = linear.clone();
        for (int node = 1; node < linear.length - 1; node++) {
            lowered[node] -= (linear[node - 1] - 2 * linear[node] + linear[node + 1]) / 12;
        }
        long[] cells = new long[Kernels.TABLE_NODES];
        return new StepTable(
                (float) (1 / spacing),
                (float) (-first / spacing),
                cells,
                pack(lowered, cells, 0),
                pack(quadratic, cells, Integer.SIZE));
    }

    private static Units pack(double[] values, long[] cells, int shift) {
        double largest = 1e-20;
        double steepest = 1e-20;
        for (int node = 0; node < cells.length; node++) {
            largest = Math.max(largest, Math.abs(values[node]));
            steepest = Math.max(steepest, Math.abs(rise(values, node)));
        }
        Units units = new Units((float) (largest / 0x7f000000), (float) (steepest / 0x7f000000));
        double levelScale = 1.0 / units.level() / (1 << RISE_BITS);
        double riseUnit = (double) units.rise() * (1 << (Integer.SIZE - RISE_BITS));
        for (int node = 0; node < cells.length; node++) {
            double steps = Math.rint(rise(values, node) / riseUnit);
            int low = (int) steps & (1 << RISE_BITS) - 1;
            // The level takes up half of the rise's rounding, so that the cell is right on average.
            double level = values[node] + (rise(values, node) - steps * riseUnit) / 2;
            int high = (int) Math.rint(level * levelScale - (double) low / (1 << RISE_BITS));
            cells[node] |= Integer.toUnsignedLong(high << RISE_BITS | low) << shift;
        }
        return units;
    }

    private static double rise(double[] values, int node) {
        return node + 1 < values.length ? values[node + 1] - values[node] : 0;
    }

    /** b at y. */
    public float linear(float y) {
        return read(y, linearUnits, 0);
    }

    /** c at y. */
    public float quadratic(float y) {
        return read(y, quadraticUnits, Integer.SIZE);
    }

    /** The cell that holds y. */
    int cell(float y) {
        return (int) (position(y) - 0.5f + Series.ROUNDER - Series.ROUNDER);
    }

    private float position(float y) {
        float given = Fused.mulAdd(y, scale, offset);
        return given > 0 ? given < Series.LAST_NODE ? given : Series.LAST_NODE : 0;
    }

    private float read(float y, Units units, int shift) {
        int cell = cell(y);
        return units.read((int) (cells[cell] >> shift), position(y) - cell);
    }
}
