package backstep.risk;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.approximation.Approximation;
import backstep.engine.approximation.Instruments;
import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Members;
import backstep.process.Model;
import backstep.product.Contract;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns market states at one time into a network's raw features, and its outputs into shares. One thread's. */
public final class HedgeRatios {
    private final Contract contract;
    private final Model model;
    private final double time;
    private final Instruments instruments;
    private final Members members;
    private final float[][] spots;
    private final float[][] state;
    private final float[][] features;
    private final float[][] holdings;
    private final float[] position = Rows.row();

    /**
     * Spots in money, and the contract's path state.
     *
     * @param variances by asset, where it is given: its stochastic variance. Any other has the variance that is usual at its spot.
     * @param shortRate of a moving rate, or null for today's forward
     */
    public record State(
            double[] spots,
            double[] path,
            Map<Integer, Double> variances,
            @Nullable Double shortRate) implements Serializable {
        public State(double[] spots, double[] path) {
            this(spots, path, Map.of(), null);
        }
    }

    /** The time is from today to before maturity. */
    public HedgeRatios(Contract contract, Approximation approximation, Model model, double time, Kernels kernels) {

        this.contract = contract;
        this.model = model;
        instruments = approximation.instruments(model, new double[] {Math.max(time, 0), contract.horizon()}, kernels);
        members = instruments.members();
        spots = Rows.matrix(model.size());
        state = Rows.matrix(contract.today(model).state().length + model.variances() + model.rateRows());
        this.time = Math.max(time, 0);
        features = Rows.matrix(instruments.features());
        holdings = Rows.matrix(instruments.size());
    }

    /** By state, for up to a row's worth of states; then by member, for the network runs once for each. */
    public float[][][] features(List<State> states) {
        for (int lane = 0; lane < LANES; lane++) {
            State given = states.get(Math.min(lane, states.size() - 1));
            for (int i = 0; i < spots.length; i++) {
                spots[i][lane] =
                        (float) (given.spots()[i] / model.assets().get(i).unit());
            }
            for (int i = 0; i < given.path().length; i++) {
                state[i][lane] = (float) given.path()[i];
            }
            double[] rates = rates(given.shortRate());
            for (int i = 0; i < rates.length; i++) {
                state[given.path().length + i][lane] = (float) rates[i];
            }
            for (int i = 0; i < model.variances(); i++) {
                Double variance = given.variances().get(i);
                state[given.path().length + i][lane] = (float)
                        (variance == null ? 1 : variance / model.assets().get(i).usualVariance(given.spots()[i], time));
            }
        }
        instruments.observe(0, spots, state, features);
        float[][][] byState = new float[states.size()][members.count()][members.inputs()];
        for (int lane = 0; lane < byState.length; lane++) {
            for (int member = 0; member < members.count(); member++) {
                for (int i = 0; i < members.inputs(); i++) {
                    byState[lane][member][i] = features[members.featureRow(member, i)][lane];
                }
            }
        }
        return byState;
    }

    /** Interest so far is taken to have accrued as today's curve has it. */
    private double[] rates(@Nullable Double shortRate) {
        double day = 1 / Time.DAYS_A_YEAR;
        return model.movesRates()
                ? model.rateModels()
                        .get(0)
                        .stateAt(
                                time,
                                shortRate == null
                                        ? 0
                                        : shortRate - model.rates().integral(time, time + day) / day)
                : new double[0];
    }

    /** What its positions are in: the assets, or with none the currency's short rate. */
    public static List<String> names(Model model) {
        return model.size() == 0 ? List.of(model.currency()) : model.names();
    }

    /** Shares for one unit of the trade, by state and {@linkplain #names name}, given the network's outputs by state and member. A short rate's is the value's slope in it. */
    public double[][] deltas(List<State> states, float[][][] outputs) {
        double[][] deltas = new double[features(states).length][names(model).size()];
        Stream.of(holdings).forEach(row -> Rows.fill(row, 0));
        for (int lane = 0; lane < deltas.length; lane++) {
            for (int member = 0; member < members.count(); member++) {
                for (int o = 0; o < members.outputs(); o++) {
                    holdings[members.outputRow(member, o)][lane] +=
                            outputs[lane][member][o] / (o < members.ownOutputs() ? 1 : members.count());
                }
            }
        }
        for (int asset = 0; asset < names(model).size(); asset++) {
            instruments.position(asset, spots, holdings, position);
            for (int lane = 0; lane < deltas.length; lane++) {
                deltas[lane][asset] = position[lane]
                        * contract.unit()
                        / (spots.length == 0 ? 1 : states.get(lane).spots()[asset]);
            }
        }
        return deltas;
    }
}
