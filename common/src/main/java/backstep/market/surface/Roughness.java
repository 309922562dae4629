package backstep.market.surface;

import backstep.math.regression.BandedEquations;
import backstep.math.regression.BandedEquations.Form;
import java.util.List;
import org.apache.commons.math3.util.FastMath;

/**
 * The penalty that makes a fit smooth: on each smile's bending, and on the change of shape from one expiry to the next.
 * An expiry's level is free, since an announcement may put any variance between two of them.
 */
final class Roughness {
    /** Past the quotes, curvature dies away over about this distance in u. */
    private static final double REACH = 0.7;

    /** Only where no quote says otherwise does this weight on the slope leave a smile flat. */
    private static final double FLATNESS = 1e-4;

    private final SmileSplines splines;
    private final BandedEquations within;
    private final BandedEquations between;

    Roughness(SmileSplines splines, List<Expiry> expiries) {
        this.splines = splines;
        within = splines.equations();
        between = splines.equations();
        double[][] differences = {{-1, 1}, {1, -2, 1}, {-1, 3, -3, 1}};
        int size = splines.perExpiry();
        for (int order = 1; order <= differences.length; order++) {
            double weight = FastMath.pow(REACH / SmileSplines.SPACING, 2 * order - 1);
            for (int expiry = 0; expiry < expiries.size(); expiry++) {
                double gap = expiry == 0
                        ? 0
                        : 0.05
                                + FastMath.log(expiries.get(expiry).time()
                                        / expiries.get(expiry - 1).time());
                for (int at = expiry * size; at + order < (expiry + 1) * size; at++) {
                    Form difference = Form.from(at, differences[order - 1]);
                    within.add(difference, 0, (order == 1 ? FLATNESS : 1) * weight / expiries.size());
                    if (expiry > 0) {
                        between.add(difference.minus(Form.from(at - size, differences[order - 1])), 0, weight / gap);
                    }
                }
            }
        }
    }

    /** The penalty, where {@code coupling} is the weight of a change of shape against that of a smile's own bending. */
    BandedEquations with(double coupling) {
        return splines.equations().plus(1, within).plus(coupling, between);
    }

    /** Of the penalty without the levels that it leaves free, up to a constant. */
    double logDeterminant(double coupling) {
        BandedEquations pinned = with(coupling);
        for (int expiry = 0; expiry < splines.expiries(); expiry++) {
            pinned.add(Form.from(expiry * splines.perExpiry(), 1), 0, 1);
        }
        return pinned.solve().logDeterminant();
    }
}
