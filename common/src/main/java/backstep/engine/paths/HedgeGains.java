package backstep.engine.paths;

import backstep.engine.approximation.Innovations;
import backstep.engine.approximation.Instruments;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Passes;
import backstep.process.Stepper;

/** Works out a hedge's holdings and gains along a sweep. */
final class HedgeGains {
    final Instruments instruments;

    private final Kernels k;
    private final Hedge hedge;
    private final Passes passes;
    private final float[][] features;
    private final float[][] instrumentGains;
    private final float[][] holdings;
    private final Innovations innovations;

    /** At the start of the period. */
    private final float[][] spots;

    HedgeGains(Simulation simulation, Hedge hedge, Kernels kernels) {
        k = kernels;
        this.hedge = hedge;
        passes = new Passes(hedge.network(0), kernels);
        instruments = simulation.instruments(hedge.perStep(), kernels);
        features = Rows.matrix(instruments.features());
        instrumentGains = Rows.matrix(instruments.size());
        holdings = Rows.matrix(instruments.size());
        spots = Rows.matrix(simulation.model().size());
        innovations = new Innovations(Rows.matrix(spots.length), Rows.matrix(spots.length));
    }

    /** Chooses the holdings at the start of a step, and tapes what training and a driver need of them. */
    void begin(Tape tape, int step, Stepper stepper, float[][] state) {
        stepper.beginPeriod();
        Rows.copy(spots, stepper.spots);
        float[][] inputs = tape.features.length > 0 ? tape.features[step] : features;
        instruments.observe(step, spots, state, inputs);
        hedge.standardise(k, inputs);
        passes.forward(hedge.network(step), inputs, holdings);
        if (tape.positions.length > 0) {
            Rows.copy(tape.spots[step], spots);
            for (int asset = 0; asset < spots.length; asset++) {
                instruments.position(asset, spots, holdings, tape.positions[step][asset]);
            }
        }
    }

    /** Tapes the gain of the step that was just taken. */
    void end(Tape tape, int step, Stepper stepper) {
        for (int i = 0; i < spots.length; i++) {
            Rows.copy(innovations.shocks()[i], stepper.shocks[i][0]);
        }
        stepper.surprises(innovations.surprises());
        float[][] gains = tape.features.length > 0 ? tape.instruments[step] : instrumentGains;
        instruments.gains(step, spots, innovations, gains);
        k.mul(tape.gains[step], holdings[0], gains[0]);
        for (int i = 1; i < gains.length; i++) {
            k.mulAdd(tape.gains[step], holdings[i], gains[i], tape.gains[step]);
        }
    }
}
