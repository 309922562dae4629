package backstep.engine.approximation;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Members;
import backstep.process.Model;
import backstep.product.Contract;
import java.util.stream.Stream;

/**
 * A hedge in bonds: the {@linkplain RateView lead}, two shorter bonds and the bank account, each by its gain to the first order in the rate's
 * shocks, and the square of the lead's shock less 1. It serves one thread.
 */
final class RateInstruments implements Instruments {
    private static final int SIZE = 5;
    private static final int OF_LEAD = 9;

    private final Kernels k;
    private final RateView view;
    private final Contract contract;
    private final double unit;
    private final double[] times;

    /** By instrument that is a bond, then by factor: its volatility, as of the latest {@link #observe}. */
    private final float[][][] volatilities;

    private final float[] size = Rows.row();
    private final float[] distance = Rows.row();
    private final float[] scratch = Rows.row();

    RateInstruments(Contract contract, Model model, double[] times, Kernels kernels) {
        k = kernels;
        this.contract = contract;
        this.times = times;
        view = new RateView(contract, model, kernels);
        unit = contract.scale() / contract.unit();
        volatilities = new float[3][view.rate.factors()][LANES];
    }

    @Override
    public int features() {
        return OF_LEAD + view.size();
    }

    @Override
    public int size() {
        return SIZE;
    }

    /** As one member's own, they get holdings that are linear in the features. */
    @Override
    public Members members() {
        return new Members(1, features(), 0, SIZE, 0);
    }

    /** The features are the chances that the lead is above par, at the next date and half way to the last, and then the view's variables. */
    @Override
    public void observe(int period, float[][] spots, float[][] state, float[][] features) {
        double time = times[period];
        float[][] variables = view.variables(time, state);
        for (int i = 0; i < variables.length; i++) {
            k.clamp(features[OF_LEAD + i], variables[i], -4, 4);
        }
        RateView.Lead lead = view.look(time, state);
        for (int i = 0; i < volatilities.length; i++) {
            view.bonds.volatilities(volatilities[i], lead.portfolios().get(i));
        }
        Rows.fill(size, 1e-12);
        Stream.of(volatilities[0]).forEach(row -> k.mulAdd(size, row, row, size));
        k.sqrt(size, size);
        view.bonds.value(distance, lead.portfolios().get(0));
        k.affine(distance, 1, distance, -lead.par());
        k.div(distance, distance, size);
        double soon = Math.max(contract.nextDate(time) - time, 1e-3);
        double left = contract.horizon() - time;
        double share = left / contract.horizon();
        chance(features[0], features[1], soon, 0);
        chance(features[2], features[3], (soon + left) / 2, 0);
        chance(features[4], features[5], soon + left / 4, 0.7);
        k.affine(features[6], share, features[2], 0);
        k.affine(features[7], share, features[4], 0);
        Rows.fill(features[8], share);
    }

    /** That of ending so many deviations above par after some time, and its density. */
    private void chance(float[] out, float[] density, double years, double deviations) {
        k.affine(scratch, 1 / Math.sqrt(years), distance, -deviations);
        k.clamp(scratch, scratch, -8, 8);
        k.normal(out, density, scratch);
    }

    @Override
    public void gains(int period, float[][] spots, Innovations innovations, float[][] out) {
        double length = times[period + 1] - times[period];
        float[][] shocks = innovations.rates();
        for (int i = 0; i < volatilities.length; i++) {
            Rows.fill(out[i], 0);
            for (int factor = 0; factor < volatilities[i].length; factor++) {
                k.mulAdd(out[i], volatilities[i][factor], shocks[factor], out[i]);
            }
        }
        k.div(scratch, out[0], size);
        k.mul(scratch, scratch, out[0]);
        Rows.fill(out[3], 0);
        Stream.of(volatilities[0]).forEach(row -> k.mulAdd(out[3], row, row, out[3]));
        k.div(out[3], out[3], size);
        double gamma =
                unit * length / Math.sqrt(Math.max(contract.nextDate(times[period]) - times[period], length)) / 2;
        k.combine(out[3], gamma, scratch, -gamma, out[3]);
        k.mul(out[4], volatilities[2][0], shocks[shocks.length - 1]);
        k.affine(out[4], length, out[4], 0);
        for (int i : new int[] {0, 1, 2, 4}) {
            k.affine(out[i], unit * Math.sqrt(length), out[i], 0);
        }
    }

    /** A trade with no assets has one position: what its holdings gain for each unit that the first factor raises the short rate by. */
    @Override
    public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
        Rows.fill(out, 0);
        for (int i = 0; i < volatilities.length; i++) {
            k.mulAdd(out, holdings[i], volatilities[i][0], out);
        }
        k.affine(out, unit / Math.max(view.rate.shortVolatility(times[0]), 1e-12), out, 0);
    }
}
