package backstep.engine.paths;

import backstep.engine.approximation.Innovations;
import backstep.engine.approximation.Instruments;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Evaluator;
import backstep.math.network.Members;
import backstep.process.Stepper;

/** Works out a hedge's holdings and gains along a forward pass. */
final class HedgeGains {
    final Instruments instruments;

    private final Kernels k;
    private final Grid grid;
    private final Hedge hedge;
    private final Evaluator passes;
    private final Members members;
    private final float[][] features;
    private final float[][] instrumentGains;
    private final float[][] holdings;
    private final Innovations innovations;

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
        float[][] gains = tape.features.length > 0 ? tape.instruments[period] : instrumentGains;
        float[][] inputs = tape.features.length > 0 ? tape.features[period] : features;
        instruments.observeWithGains(period, spots, state, innovations, inputs, gains);
        hedge.standardise(k, members, inputs);
        passes.forward(hedge.network(period), inputs, holdings);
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
