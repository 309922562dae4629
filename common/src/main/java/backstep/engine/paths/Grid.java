package backstep.engine.paths;

import backstep.market.Time;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Event;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The times that paths step through. Step i goes from times[i] to times[i + 1].
 *
 * @param eventAfter by step: the event at its end, or -1
 * @param stepsTo by event: the number of steps that reach it
 */
public record Grid(double[] times, int[] eventAfter, int[] stepsTo) implements Serializable {
    /** Every event and every knot of the model, with the gaps split evenly so that no step is longer than given. */
    public static Grid of(Contract contract, Model model, double longestStep) {
        double[] knots = model.knots().sorted().toArray();
        List<Event> events = contract.events();
        List<Double> times = new ArrayList<>(List.of(0.0));
        int[] stepsTo = new int[events.size()];
        int knot = 0;
        for (int event = 0; event < events.size(); event++) {
            double time = events.get(event).years();
            for (; knot < knots.length && knots[knot] < time - Time.SAME; knot++) {
                if (knots[knot] > times.get(times.size() - 1) + Time.SAME) {
                    extend(times, knots[knot], longestStep);
                }
            }
            extend(times, time, longestStep);
            stepsTo[event] = times.size() - 1;
        }
        return of(times.stream().mapToDouble(Double::doubleValue).toArray(), stepsTo);
    }

    private static void extend(List<Double> times, double to, double longestStep) {
        double from = times.get(times.size() - 1);
        int parts = (int) Math.max(1, Math.ceil((to - from) / longestStep - 1e-6));
        for (int part = 1; part <= parts; part++) {
            times.add(part == parts ? to : from + (to - from) * part / parts);
        }
    }

    private static Grid of(double[] times, int[] stepsTo) {
        int[] eventAfter = new int[times.length - 1];
        Arrays.fill(eventAfter, -1);
        for (int event = 0; event < stepsTo.length; event++) {
            eventAfter[stepsTo[event] - 1] = event;
        }
        return new Grid(times, eventAfter, stepsTo);
    }

    public int steps() {
        return eventAfter.length;
    }

    public double length(int step) {
        return times[step + 1] - times[step];
    }

    /** Each step split in two. */
    public Grid halved() {
        double[] halves = new double[2 * steps() + 1];
        Arrays.setAll(halves, i -> (times[i / 2] + times[(i + 1) / 2]) / 2);
        return of(halves, Arrays.stream(stepsTo).map(steps -> 2 * steps).toArray());
    }

    /** The same steps after some time has passed: those before {@code until} are squeezed evenly. */
    public Grid aged(double passed, double until) {
        return new Grid(
                Arrays.stream(times)
                        .map(time -> time < until ? time + passed * (1 - time / until) : time)
                        .toArray(),
                eventAfter,
                stepsTo);
    }
}
