package backstep.process.variance;

import org.apache.commons.math3.util.FastMath;

/** The levels of y, below and above, at which a value is held at zero. They may lie between the nodes of a grid. */
public record Walls(double low, double high) {
    public static final Walls NONE = new Walls(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    /** Of the spacing: a node that is this close to a wall is on it. */
    private static final double ON = 1e-3;

    public boolean contains(double y, double spacing) {
        return y - low > ON * spacing && high - y > ON * spacing;
    }

    /** Whether a wall stands between a node and a neighbour. */
    public boolean cuts(double y, double spacing) {
        return y - low < spacing || high - y < spacing;
    }

    /** For a node within them, where a wall takes the place of a neighbour beyond it (Shortley and Weller, 1938). */
    public Weights weights(double y, double spacing) {
        return Weights.of(Math.min(spacing, y - low), Math.min(spacing, high - y));
    }

    /** What a node's neighbours weigh, for a unit of variance and for a unit of growth. */
    public record Weights(double varianceBelow, double varianceAbove, double growthBelow, double growthAbove) {
        public static final Weights NONE = new Weights(0, 0, 0, 0);

        /** They are exact for constants, for y and for e^y, so forwards are kept on any grid. */
        public static Weights of(double down, double up) {
            double fall = FastMath.expm1(-down);
            double rise = FastMath.expm1(up);
            double determinant = fall * up + rise * down;
            return new Weights(
                    rise / 2 / determinant,
                    -fall / 2 / determinant,
                    (up - rise) / determinant,
                    (fall + down) / determinant);
        }

        public double below(double variance, double growth) {
            return variance * varianceBelow + growth * growthBelow;
        }

        public double above(double variance, double growth) {
            return variance * varianceAbove + growth * growthAbove;
        }
    }
}
