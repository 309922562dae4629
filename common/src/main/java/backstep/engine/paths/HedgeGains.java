package backstep.engine.paths;

import static java.util.Objects.requireNonNull;

import backstep.engine.approximation.Innovations;
import backstep.engine.approximation.Instruments;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Evaluator;
import backstep.math.network.Members;
import backstep.process.MarketPaths;
import org.jspecify.annotations.Nullable;

/** Works out a hedge's holdings and gains along a forward pass. */
final class HedgeGains {
    final Instruments instruments;

    private final Kernels k;
    private final Grid grid;
    private final Hedge hedge;
    private final Evaluator passes;
    private final @Nullable Evaluator basePasses;
    private final Members members;
    private final float[][] features;
    private final float[][] instrumentGains;
    private final float[][] holdings;
    private final float[][] baseHoldings;
    private final Innovations innovations;
    private final float[] gain = Rows.row();

    /** Under a moving rate: the surprise at the period's start, and then what the bank account has grown by since, beyond today's curve. */
    private final float[] surprise = Rows.row();

    /** The period that ended last. Holdings are kept only within one run forward. */
    private int last = Integer.MAX_VALUE;

    /** At the start of the period. */
    private final float[][] spots;

    private final float[][] state;

    HedgeGains(Simulation simulation, Hedge hedge, Kernels kernels) {
        k = kernels;
        this.hedge = hedge;
        grid = simulation.grid();
        instruments = simulation.instruments(hedge.perStep(), kernels);
        members = instruments.members();
        passes = Evaluator.of(hedge.network(0), members, kernels);
        basePasses = hedge.base() == null ? null : Evaluator.of(hedge.base(), members, kernels);
        baseHoldings = Rows.matrix(hedge.base() == null ? 0 : instruments.size());
        features = Rows.matrix(instruments.features());
        instrumentGains = Rows.matrix(instruments.size());
        holdings = Rows.matrix(instruments.size());
        spots = Rows.matrix(simulation.model().size());
        state = Rows.matrix(simulation.seenRows());
        innovations = new Innovations(
                Rows.matrix(spots.length),
                Rows.matrix(spots.length),
                Rows.matrix(simulation.model().variances()),
                Rows.matrix(
                        simulation.model().movesRates()
                                ? simulation.model().rateModels().get(0).factors() + 1
                                : 0));
    }

    /** Keeps all that the holdings may depend on. */
    void begin(MarketPaths market, float[][] given) {
        market.beginPeriod();
        Rows.copy(spots, market.observed.spots());
        Rows.copy(state, given);
        if (innovations.rates().length > 0) {
            Rows.copy(surprise, market.observed.rates()[0]);
        }
    }

    /** Adds a step's shocks to the period's, with the weight that leaves those standard normals. */
    void follow(int period, int step, MarketPaths market) {
        double weight = Math.sqrt(grid.market().length(step) / grid.length(period));
        for (int i = 0; i < spots.length; i++) {
            float[] shock = innovations.shocks()[i];
            k.combine(shock, step == grid.periodStarts()[period] ? 0 : 1, shock, weight, market.shock(i));
        }
        for (int i = 0; i < innovations.rates().length; i++) {
            float[] shock = innovations.rates()[i];
            k.combine(shock, step == grid.periodStarts()[period] ? 0 : 1, shock, weight, market.rateShock(i));
        }
    }

    /** The gain of the period that was just taken, in money at its end. A tape gets it too, with what training and a driver need. */
    float[] end(int period, MarketPaths market, @Nullable Tape tape) {
        market.endPeriod(innovations.excessReturns(), innovations.variances());
        Tape training = tape != null && tape.keeps.length > 0 ? tape : null;
        boolean keeps = instruments.keepsHoldings(period) && period > last;
        float[][] gains =
                training == null ? instrumentGains : Tape.rows(training.instruments, period, instrumentGains.length);
        if (training != null) {
            training.keeps[period] = keeps;
        }
        if (keeps) {
            instruments.gainsOfKept(period, innovations, gains);
        } else {
            float[][] inputs = training == null ? features : Tape.rows(training.features, period, features.length);
            instruments.observeWithGains(period, spots, state, innovations, inputs, gains);
            if (basePasses != null) {
                basePasses.forward(requireNonNull(hedge.base()), inputs, baseHoldings);
            }
            hedge.standardise(k, members, inputs);
            passes.forward(hedge.network(period), inputs, holdings);
            for (int i = 0; i < baseHoldings.length; i++) {
                k.combine(holdings[i], 1, holdings[i], 1, baseHoldings[i]);
            }
        }
        last = period;
        if (innovations.rates().length > 0) {
            grow(gains, market.observed.rates()[0]);
        }
        if (tape != null && tape.positions.length > 0) {
            Rows.copy(tape.spots[period], spots);
            for (int asset = 0; asset < spots.length; asset++) {
                instruments.position(asset, spots, holdings, tape.positions[period][asset]);
            }
        }

        float[] total = tape == null ? gain : tape.gains[period];
        k.mul(total, holdings[0], gains[0]);
        for (int i = 1; i < gains.length; i++) {
            k.mulAdd(total, holdings[i], gains[i], total);
        }
        return total;
    }

    /** A gain has a mean of zero in money of the period's start, and the discount at its end moves with it. */
    private void grow(float[][] gains, float[] reached) {
        k.combine(surprise, 1, reached, -1, surprise);
        k.exp(surprise, surprise);
        for (float[] row : gains) {
            k.mul(row, row, surprise);
        }
    }
}
