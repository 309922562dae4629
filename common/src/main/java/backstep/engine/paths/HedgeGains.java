package backstep.engine.paths;

import static java.util.Objects.requireNonNull;

import backstep.engine.approximation.Innovations;
import backstep.engine.approximation.Instruments;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Evaluator;
import backstep.math.network.Members;
import backstep.process.Stepper;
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
                Rows.matrix(simulation.model().variances()));
    }

    /** Keeps all that the holdings may depend on. */
    void begin(Stepper stepper, float[][] given) {
        stepper.beginPeriod();
        Rows.copy(spots, stepper.spots);
        Rows.copy(state, given);
    }

    /** Adds a step's shocks to the period's, with the weight that leaves those standard normals. */
    void follow(int period, int step, Stepper stepper) {
        double length = grid.length(period);
        double weight = length > 0 ? Math.sqrt((grid.times()[step + 1] - grid.times()[step]) / length) : 1;
        for (int i = 0; i < spots.length; i++) {
            float[] shock = innovations.shocks()[i];
            k.combine(shock, step == grid.periodStarts()[period] ? 0 : 1, shock, weight, stepper.shocks[i][0]);
        }
    }

    /** Tapes the gain of the period that was just taken, and what training and a driver need of it. */
    void end(Tape tape, int period, Stepper stepper) {

        stepper.surprises(innovations.surprises());
        stepper.varianceSurprises(innovations.variances());
        boolean trains = tape.keeps.length > 0;
        boolean keeps = instruments.keepsHoldings(period) && period > last;
        float[][] gains = trains ? Tape.rows(tape.instruments, period, instrumentGains.length) : instrumentGains;
        if (trains) {
            tape.keeps[period] = keeps;
        }
        if (keeps) {
            instruments.gainsOfKept(period, innovations, gains);
        } else {
            float[][] inputs = trains ? Tape.rows(tape.features, period, features.length) : features;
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
        if (tape.positions.length > 0) {
            Rows.copy(tape.spots[period], spots);
            for (int asset = 0; asset < spots.length; asset++) {
                instruments.position(asset, spots, holdings, tape.positions[period][asset]);
            }
        }

        k.mul(tape.gains[period], holdings[0], gains[0]);
        for (int i = 1; i < gains.length; i++) {
            k.mulAdd(tape.gains[period], holdings[i], gains[i], tape.gains[period]);
        }
    }
}
