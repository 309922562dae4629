package backstep.engine.paths;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.approximation.Instruments;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.product.Event;
import backstep.product.EventCash;
import backstep.support.Limits;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a forward pass leaves behind for the recursions. Arrays are by period or by event, as named, and then by row. */
public final class Tape {
    private static final float[][] NONE = new float[0][];

    /** By period: the hedge's gain. */
    public final float[][] gains;

    public final List<EventCash<float[]>> eventCash;
    /** By period: what the events within it do together, valued at its end. It pays nothing where they only watch. */
    final List<EventCash<float[]>> within;

    /** By event: 1 where the rule stops. Events with no right have an empty row. */
    public final float[][] stops;
    /** By event: the rule's estimate of going on, less the stop value. */
    public final float[][] advantages;
    /** By period, on a training tape: the network's inputs, and the gain of each instrument. */
    final float[][][] features;

    public final float[][][] instruments;
    /** By period, on a training tape: whether it kept the holdings of the one before. */
    final boolean[] keeps;

    /** By event, on a training tape: the pathwise value of going on, less the rule's estimate of it. */
    final float[][] misses;
    /** By period, for a driver. */
    final float[][][] spots;

    final float[][][] positions;

    private float[][] handedBack = NONE;

    /** At most. */
    public final double bytes;

    Tape(Simulation simulation, Kernels k, @Nullable Instruments hedged, boolean training) {
        List<Event> events = simulation.contract().events();
        int periods = simulation.grid().periods();
        int recorded = training ? periods : 0;
        int driven = simulation.driver() == null ? 0 : periods;
        int assets = simulation.model().size();
        int featureRows = hedged == null ? 0 : hedged.features();
        int instrumentRows = hedged == null ? 0 : hedged.size();
        double rows = periods
                + 10.0 * events.size()
                + recorded * (double) (featureRows + instrumentRows)
                + 2.0 * driven * assets;
        bytes = rows * LANES * Float.BYTES;
        Limits.requireMemory(bytes, "one block of paths");
        gains = Rows.matrix(hedged == null ? 0 : periods);
        eventCash = events.stream().map(event -> new EventCash<>(k)).toList();
        boolean watches = events.stream().anyMatch(event -> event.routine() && !event.stoppable());
        within = watches
                ? Stream.generate(() -> new EventCash<>(k)).limit(periods).toList()
                : Collections.nCopies(periods, new EventCash<>(k));
        stops = byEvent(events, true);
        advantages = byEvent(events, true);
        misses = byEvent(events, training);
        keeps = new boolean[recorded];
        features = new float[recorded][0][];
        instruments = new float[recorded][0][];
        spots = new float[driven][assets][LANES];
        positions = new float[driven][assets][LANES];
    }

    private static float[][] byEvent(List<Event> events, boolean wanted) {
        return events.stream()
                .map(event -> new float[wanted && event.stoppable() ? LANES : 0])
                .toArray(float[][]::new);
    }

    public float @Nullable [] stop(int event) {
        return stops[event].length == 0 ? null : stops[event];
    }

    /**
     * Once the gains are differentiated: passes on each choice of holdings, with the loss's derivative in them. Periods are taken latest first,
     * since one that kept its holdings hands its derivative back. It uses up the instruments' gains.
     */
    public void holdingGradient(Kernels k, int period, BiConsumer<float[][], float[][]> featuresAndGradient) {
        float[][] gradient = instruments[period];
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

    /** Takes out of {@code alive} the paths that this event ends or stops. */
    public void survive(Kernels k, int event, float[] alive, float[] scratch) {
        if (eventCash.get(event).pays) {
            k.mul(alive, alive, eventCash.get(event).carryOn);
        }
        if (stops[event].length > 0) {
            k.affine(scratch, -1, stops[event], 1);
            k.mul(alive, alive, scratch);
        }
    }

    /** Takes out of {@code alive} the paths that end within a period, before the event at its end. */
    public void surviveWithin(Kernels k, int period, float[] alive) {
        if (within.get(period).pays) {
            k.mul(alive, alive, within.get(period).carryOn);
        }
    }
}
