package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.process.rates.Bonds;
import backstep.process.rates.Portfolio;
import backstep.process.rates.RateModel;
import backstep.product.Contract;
import backstep.product.Coupon;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What an approximation sees of a moving rate. The state that it is given ends with the rows of the rates' models. It serves one thread.
 *
 * <p>The lead is what the trade's value follows most: the swap that its next right enters, or else a bond of its last payment, less that bond's forward.
 */
final class RateView {
    /** In years: no bond that is looked at has less to run. */
    private static final double SHORTEST = 0.25;

    private static final int MOST_STATES = 6;

    final Bonds bonds;
    final RateModel rate;

    private final Kernels k;
    private final Contract contract;
    private final Model model;
    private final double last;

    /** The rows of the contract's own state, and those of them that are no accruals. */
    private final int own;

    private final int[] accruals;
    private final int[] others;
    private final float[][] rows;
    private final float[][] variables;
    private final Map<Double, Lead> leads = new HashMap<>();

    /**
     * As of one time.
     *
     * @param par what is taken off its value
     * @param portfolios the lead, a bond of a third of its life, and one of the shortest
     * @param deviations by portfolio, about those of their values
     */
    record Lead(double par, List<Portfolio> portfolios, double[] deviations) {}

    RateView(Contract contract, Model model, Kernels kernels) {
        k = kernels;
        this.contract = contract;
        this.model = model;
        last = contract.lastPayment();
        rate = model.rateModels().get(0);
        own = contract.today(model).state().length;
        accruals = contract.accrualRows();
        others = IntStream.range(0, model.size() == 0 ? own : 0)
                .filter(row -> Arrays.binarySearch(accruals, row) < 0)
                .limit(MOST_STATES)
                .toArray();
        rows = new float[rate.start().length][];
        bonds = rate.bonds(rows, 0, kernels);
        variables = Rows.matrix(
                shapes() + accruals.length + others.length + model.rateModels().size() - 1);
    }

    /** How many of the variables are the curve's. */
    int shapes() {
        return rate.factors() > 1 ? 3 : 1;
    }

    int size() {
        return variables.length;
    }

    /** The rows that an approximation for frozen rates takes. */
    float[][] withoutRates(float[][] state) {
        return Arrays.copyOf(state, own);
    }

    /** Turns the {@link #bonds} to a state. */
    Lead look(double time, float[][] state) {
        System.arraycopy(state, own, rows, 0, rows.length);
        bonds.at(time);
        return leads.computeIfAbsent(time, this::lead);
    }

    private Lead lead(double time) {
        List<Coupon> swap = contract.entered(contract.nextDate(time));
        double[] maturities = DoubleStream.of(last - time, (last - time) / 3, 0)
                .map(left -> time + Math.max(left, SHORTEST))
                .toArray();
        return new Lead(
                swap.isEmpty() ? 1 : 0,
                List.of(
                        swap.isEmpty() ? Portfolio.ofBond(maturities[0]) : Coupon.bonds(swap, model, time),
                        Portfolio.ofBond(maturities[1]),
                        Portfolio.ofBond(maturities[2])),
                Arrays.stream(maturities)
                        .map(maturity -> Math.max(rate.deviation(time, maturity), ForwardMoments.LEAST_DEVIATION))
                        .toArray());
    }

    /**
     * The lead and any other bonds, in deviations from their forwards; the interest that has accrued beyond today's curve; the state of a trade with no
     * assets; and any other currencies' short rates. The rows are reused by the next call.
     */
    float[][] variables(double time, float[][] state) {
        Lead lead = look(time, state);
        int next = 0;
        for (; next < shapes(); next++) {
            Portfolio portfolio = lead.portfolios.get(next);
            bonds.value(variables[next], portfolio);
            k.affine(
                    variables[next],
                    1 / lead.deviations[next],
                    variables[next],
                    -portfolio.forward() / lead.deviations[next]);
        }
        for (int row : accruals) {
            k.combine(variables[next++], 0.25 / lead.deviations[2], rows[0], -0.25 / lead.deviations[2], state[row]);
        }
        for (int row : others) {
            Rows.copy(variables[next++], state[row]);
        }
        for (int row = own + rows.length + 1; next < variables.length; row += 2) {
            k.affine(variables[next++], 50, state[row], 0);
        }
        return variables;
    }
}
