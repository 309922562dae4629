package backstep.engine.paths;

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

    HedgeGains(Simulation simulation, Hedge hedge, Kernels kernels) {
        k = kernels;
        this.hedge = hedge;
        passes = new Passes(hedge.network(0), kernels);
        instruments = simulation.instruments(hedge.perStep(), kernels);
        features = Rows.matrix(instruments.features());
        instrumentGains = Rows.matrix(instruments.size());
        holdings = Rows.matrix(instruments.size());
    }

    /** Tapes the gain of the step that was just drawn, and what training and a driver need of it. */
    void hedge(Tape tape, int step, float[][] spots, float[][] state, Stepper stepper) {
        boolean training = tape.features.length > 0;
        float[][] inputs = training ? tape.features[step] : features;
        float[][] gains = training ? tape.instruments[step] : instrumentGains;
        instruments.observe(step, spots, state, inputs);
        hedge.standardise(k, inputs);
        passes.forward(hedge.network(step), inputs, holdings);
        instruments.gains(step, spots, stepper, gains);
        k.mul(tape.gains[step], holdings[0], gains[0]);
        for (int i = 1; i < gains.length; i++) {
            k.mulAdd(tape.gains[step], holdings[i], gains[i], tape.gains[step]);
        }
        if (tape.positions.length > 0) {
            Rows.copy(tape.spots[step], spots);
            for (int asset = 0; asset < spots.length; asset++) {
                instruments.position(asset, spots, holdings, tape.positions[step][asset]);
            }
        }
    }
}
