package backstep.engine.paths;

import backstep.math.kernel.Kernels;

/** The seller's hedge pays a spread on what it borrows: f = spread x (positions - y)+ (Bergman, 1995). */
public record TwoRateFunding(double spread) implements Driver {
    @Override
    public void evaluate(
            Kernels k, double time, float[][] spots, float[] value, float[][] positions, float[] f, float[] slope) {
        k.affine(f, -1, value, 0);
        for (float[] position : positions) {
            k.combine(f, 1, f, 1, position);
        }
        k.atLeast(slope, f, Float.MIN_NORMAL);
        k.mul(f, f, slope);
        k.affine(f, spread, f, 0);
        k.affine(slope, -spread, slope, 0);
    }
}
