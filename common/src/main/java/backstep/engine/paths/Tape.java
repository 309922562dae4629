package backstep.engine.paths;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.approximation.Instruments;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Observables;
import backstep.support.Limits;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What a forward pass leaves behind for the recursions. Arrays are by period and then by row, and amounts are money at the period's end. */
public final class Tape {
    private static final float[][] NONE = new float[0][];

    /** What takes money from the period's end to its start. */
    final float[][] discounts;

    /** What the period's events do together, before any decision. */
    final float[][] cash;

    final float[][] carryOn;

    /** The hedge's gain. */
    final float[][] gains;

    /** Whether the rule decided at the period's end; and if so 1 where it stopped, and for what. */
    final boolean[] decided;

    final float[][] stops;
    final float[][] stopValues;

    /** The rule's estimate of going on. The backward recursion turns it into what each path's own value exceeds that by. */
    final float[][] misses;

    /** On a training tape: the network's inputs, and the gain of each instrument. */
    final float[][][] features;

    public final float[][][] instruments;

    /** On a training tape: whether the period kept the holdings of the one before. */
    final boolean[] keeps;

    /** For a driver. */
    final float[][][] spots;

    final float[][][] positions;

    /** At most. */
    public final double bytes;

    /** Of the period in hand. */
    final Account account;

    private final Kernels k;
    private final Grid grid;
    private float[][] handedBack = NONE;

    Tape(Simulation simulation, Kernels kernels, @Nullable Instruments hedged, boolean training) {
        k = kernels;
        grid = simulation.grid();
        int periods = grid.periods();
        int recorded = training ? periods : 0;
        int driven = simulation.driver() == null ? 0 : periods;
        int assets = simulation.model().size();
        double rows = 7.0 * periods
                + (hedged == null ? 0 : recorded * (double) (hedged.features() + hedged.size()))
                + 2.0 * driven * assets;
        bytes = rows * LANES * Float.BYTES;
        Limits.requireMemory(bytes, "one block of paths");
        account = new Account(k);
        discounts = Rows.matrix(periods);
        cash = Rows.matrix(periods);
        carryOn = Rows.matrix(periods);
        gains = Rows.matrix(periods);
        decided = new boolean[periods];
        stops = Rows.matrix(simulation.contract().rights().isEmpty() ? 0 : periods);
        stopValues = Rows.matrix(stops.length);
        misses = Rows.matrix(stops.length);
        keeps = new boolean[recorded];
        features = new float[recorded][0][];
        instruments = new float[recorded][0][];
        spots = new float[driven][assets][LANES];
        positions = new float[driven][assets][LANES];
    }

    void begin(int period, Observables market) {
        account.open();
        Rows.copy(discounts[period], market.discount());
        Rows.fill(gains[period], 0);
    }

    void end(int period, ContractRun contract) {
        float[] discount = contract.market.discount();
        k.div(discounts[period], discount, discounts[period]);
        k.div(cash[period], account.value, discount);
        Rows.copy(carryOn[period], account.alive);
        int event = grid.eventEnding(period);
        decided[period] = event >= 0 && contract.hasDecided();
        if (decided[period]) {
            Rows.copy(stops[period], contract.stop);
            Rows.copy(stopValues[period], contract.cash(event).stopValue);
            k.combine(misses[period], 1, stopValues[period], 1, contract.advantage);
        }
    }

    /**
     * Once the gains are differentiated: passes on each choice of holdings, with the loss's derivative in them. Periods are taken
     * latest first, since one that kept its holdings hands its derivative back. It uses up the instruments' gains.
     */
    public void holdingGradient(int period, BiConsumer<float[][], float[][]> featuresAndGradient) {
        float[][] gradient = instruments[period];
        if (gradient.length == 0) {
            return;
        }
        for (int i = 0; i < gradient.length; i++) {
            k.mul(gradient[i], gains[period], gradient[i]);
            if (i < handedBack.length) {
                k.combine(gradient[i], 1, gradient[i], 1, handedBack[i]);
            }
        }
        handedBack = keeps[period] ? gradient : NONE;
        if (!keeps[period]) {
            featuresAndGradient.accept(features[period], gradient);
        }
    }

    /** On a training tape: a period's rows among some, made on first use. */
    static float[][] rows(float[][][] byPeriod, int period, int count) {
        if (byPeriod[period].length < count) {
            byPeriod[period] = Rows.matrix(count);
        }
        return byPeriod[period];
    }

    /** Takes out of {@code alive} the paths that end or stop in a period. */
    void survive(int period, float[] alive, float[] scratch) {
        k.mul(alive, alive, carryOn[period]);
        if (decided[period]) {
            k.affine(scratch, -1, stops[period], 1);
            k.mul(alive, alive, scratch);
        }
    }
}
