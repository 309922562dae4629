package backstep.product;

import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;

/** The highest or the lowest of several scaled spots, on rows. It serves one thread. */
public final class BestOrWorst {
    private final RowFunctions k;
    private final double[] scales;
    private final int sign;
    private final float[] scaled = Rows.row();

    /**
     * Compares the spots after each is multiplied by its scale.
     *
     * @param sign 1 for the highest, -1 for the lowest
     */
    public BestOrWorst(double[] scales, int sign, RowFunctions kernels) {
        k = kernels;
        this.scales = scales;
        this.sign = sign;
    }

    public void level(float[] out, float[][] spots) {
        k.affine(out, scales[0], spots[0], 0);
        for (int i = 1; i < scales.length; i++) {
            k.affine(scaled, scales[i], spots[i], 0);
            k.extreme(sign, out, out, scaled);
        }
    }
}
