package backstep.process;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;

/** Moves one block of paths, a step at a time. Spots are rows by asset, each in its asset's unit. */
public final class Stepper {
    /** The step's correlated standard normals, by asset. */
    public final float[][] shocks;
    /** Each spot's relative departure from its expected next value. Its mean is exactly zero. */
    public final float[][] surprises;

    private final Dynamics dynamics;
    private final Kernels k;
    private final boolean correlated;
    private final float[][] independent;
    private final float[][] localDeviations;
    private final float[] scratch = Rows.row();

    public Stepper(Dynamics dynamics, Kernels kernels) {
        this.dynamics = dynamics;
        k = kernels;
        int assets = dynamics.model.size();
        correlated = !dynamics.model.correlation().isIdentity();
        shocks = Rows.matrix(assets);
        surprises = Rows.matrix(assets);
        independent = correlated ? Rows.matrix(assets) : shocks;
        localDeviations = Rows.matrix(dynamics.model.hasLocalVolatility() ? assets : 0);
    }

    /** Sets every lane to today's spots. */
    public void start(float[][] spots) {
        for (int i = 0; i < spots.length; i++) {
            Asset asset = dynamics.model.assets().get(i);
            Rows.fill(spots[i], asset.spot() / asset.unit());
        }
    }

    /** Draws the step's shocks and surprises. The spots stay where they are. */
    public void draw(Shocks source, int block, int step, float[][] spots) {
        for (int i = 0; i < spots.length; i++) {
            source.fill(k, independent[i], block, step, i);
        }
        if (correlated) {
            k.triangular(shocks, dynamics.model.correlation().factor(), independent);
        }
        follow(shocks, step, spots);
    }

    /** Like {@link #draw}, with shocks that are already correlated. */
    public void follow(float[][] given, int step, float[][] spots) {
        for (int i = 0; i < spots.length; i++) {
            Dynamics.AssetStep constants = dynamics.steps[step][i];
            Dynamics.LocalStep local = constants.local();
            double deviation = constants.deviation();
            if (local != null) {
                localSurprise(local, i, given[i], spots[i]);
            } else if (dynamics.euler) {
                k.affine(surprises[i], deviation / (1 + constants.growth()), given[i], 0);
            } else {
                k.affine(surprises[i], deviation, given[i], -deviation * deviation / 2);
                lognormal(surprises[i]);
            }
        }
    }

    /** Takes the spots to the end of the step that was drawn. */
    public void move(int step, float[][] spots) {
        for (int i = 0; i < spots.length; i++) {
            Dynamics.AssetStep constants = dynamics.steps[step][i];
            Dynamics.LocalStep local = constants.local();
            k.affine(scratch, 1 + constants.growth(), surprises[i], constants.growth());
            k.mulAdd(spots[i], spots[i], scratch, spots[i]);
            if (local != null && local.quantoDrift() != 0) {
                k.affine(scratch, local.quantoDrift(), localDeviations[i], 0);
                k.mulAdd(spots[i], spots[i], scratch, spots[i]);
            }
            if (constants.cash() > 0 || dynamics.euler) {
                k.affine(spots[i], 1, spots[i], -constants.cash());
                k.clamp(spots[i], spots[i], Asset.FLOOR, Float.MAX_VALUE);
            }
        }
    }

    private void localSurprise(Dynamics.LocalStep local, int asset, float[] shock, float[] spot) {
        float[] deviation = localDeviations[asset];
        k.log(scratch, spot);
        k.affine(scratch, 1 / local.spacing(), scratch, -local.first() / local.spacing());
        Rows.interpolate(deviation, scratch, local.deviations());
        k.combine(scratch, 1, shock, -0.5, deviation);
        k.mul(surprises[asset], scratch, deviation);
        lognormal(surprises[asset]);
    }

    private void lognormal(float[] exponent) {
        k.exp(exponent, exponent);
        k.affine(exponent, 1, exponent, -1);
    }
}
