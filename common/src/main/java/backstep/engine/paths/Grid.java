package backstep.engine.paths;

import static java.util.Objects.requireNonNullElse;

import backstep.market.Time;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.StepClock;
import backstep.process.TimeGrid;
import backstep.process.Trigger;
import backstep.product.Contract;
import backstep.product.Event;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a contract's events fall among a market's steps, and the periods, of whole steps, over which a hedge is held. Only a routine event with no right to stop falls within a period.
 *
 * @param eventAfter by step: the event at its end, or -1
 * @param stepsTo by event: the number of steps that reach it
 * @param periodStarts by period: the number of steps before it; and last, the number of all steps
 * @param triggers by step: the barriers that paths integrate at its end
 */
public record Grid(TimeGrid market, int[] eventAfter, int[] stepsTo, int[] periodStarts, Map<Integer, Trigger> triggers)
        implements Serializable {
    /** Cuts the gap between two times into steps. */
    public interface Spacing {
        Spacing WHOLE = (from, to) -> DoubleStream.empty();

        /** The times strictly between. */
        DoubleStream between(double from, double to);

        /** Even steps, none longer than given. */
        static Spacing even(double longest) {
            return (from, to) -> {
                int parts = (int) Math.ceil((to - from) / longest - 1e-6);
                return IntStream.range(1, parts).mapToDouble(part -> from + (to - from) * part / parts);
            };
        }

        /** The same, with the last part before the horizon cut twice more, ever nearer to it. */
        default Spacing closingIn(double horizon) {
            return (from, to) -> {
                if (to < horizon) {
                    return between(from, to);
                }
                double last = to - between(from, to).max().orElse(from);
                return DoubleStream.concat(between(from, to), DoubleStream.of(to - 0.4 * last, to - 0.16 * last));
            };
        }

        /** This or another, whichever cuts a gap more finely. */
        default Spacing or(Spacing other) {
            return (from, to) ->
                    (other.between(from, to).count() > between(from, to).count() ? other : this).between(from, to);
        }

        /** The same between each two of some rising times, and at those too. */
        default Spacing stoppingAt(double[] stops) {
            return (from, to) -> {
                DoubleStream.Builder cuts = DoubleStream.builder();
                double last = from;
                for (double stop : stops) {
                    if (stop > last + Time.SAME && stop < to - Time.SAME) {
                        between(last, stop).forEach(cuts::add);
                        cuts.add(stop);
                        last = stop;
                    }
                }
                between(last, to).forEach(cuts::add);
                return cuts.build();
            };
        }

        /** Steps that are even on a clock, at least so many in the first year. */
        static Spacing evenOn(StepClock clock, double resolution) {
            return (from, to) ->
                    even(1 / resolution).between(clock.at(from), clock.at(to)).map(clock::time);
        }
    }

    /**
     * How the gaps are taken that are long enough, against the time so far, for a table of their law to be worth making.
     *
     * @param fineness of the tables
     */
    public record LongSteps(Spacing cuts, double fineness) {
        /** Every path takes the first step from one place, which would leave its table's grain in the price. So that step never ends a gap. */
        DoubleStream between(double from, double to) {
            return from == 0 && cuts.between(from, to).findAny().isEmpty()
                    ? DoubleStream.of(to / 4)
                    : cuts.between(from, to);
        }

        public static boolean suit(double from, double to) {
            return to - from > (to - from < 0.05 ? Math.max(to / 8, Time.SAME) : to / 80);
        }
    }

    /** With no long steps. */
    public static Grid of(Contract contract, Model model, Spacing periods, Spacing steps) {
        return of(contract, model, periods, steps, null);
    }

    /** With short steps, and with periods that end at exactly these rising times, and at each event that is not routine. */
    public static Grid through(Contract contract, Model model, double[] dates, Spacing steps) {
        double[] own = periodEnds(contract.events(), Spacing.WHOLE);
        DoubleStream others = Arrays.stream(dates)
                .filter(date -> date > Time.SAME
                        && date < contract.horizon()
                        && Arrays.stream(own).noneMatch(end -> Math.abs(end - date) <= Time.SAME));
        return of(
                contract,
                model,
                DoubleStream.concat(Arrays.stream(own), others).sorted().toArray(),
                steps,
                null);
    }

    /** Steps reach every event, every end of a period and every knot of the model. Short ones reach a surface's expiries too. Extremes need a step to end at each dividend. */
    public static Grid of(
            Contract contract, Model model, Spacing periods, Spacing steps, @Nullable LongSteps longSteps) {
        return of(contract, model, periodEnds(contract.events(), periods), steps, longSteps);
    }

    private static Grid of(
            Contract contract, Model model, double[] periodEnds, Spacing steps, @Nullable LongSteps longSteps) {
        List<Event> events = contract.events();
        double[] stops = DoubleStream.concat(
                        DoubleStream.concat(
                                model.knots(),
                                contract.extremes().isEmpty() ? DoubleStream.empty() : model.dividendTimes()),
                        Arrays.stream(periodEnds))
                .sorted()
                .toArray();
        List<Double> times = new ArrayList<>(List.of(0.0));
        List<TimeGrid.Scheme> schemes = new ArrayList<>();
        Spacing shortSteps = (model.movesRates() ? steps.or(Spacing.even(model.longestStep())) : steps)
                .stoppingAt(model.expiries().sorted().toArray());
        DoubleConsumer extend = to -> {
            double from = times.get(times.size() - 1);
            Spacing cuts = longSteps != null && LongSteps.suit(from, to) ? longSteps::between : null;
            (cuts == null ? shortSteps : cuts).between(from, to).forEach(times::add);
            times.add(to);
            schemes.addAll(Collections.nCopies(
                    times.size() - 1 - schemes.size(), cuts == null ? TimeGrid.Scheme.USUAL : TimeGrid.Scheme.LONG));
        };
        int[] stepsTo = new int[events.size()];
        int stop = 0;
        for (int event = 0; event < events.size(); event++) {
            double time = events.get(event).years();
            for (; stop < stops.length && stops[stop] < time - Time.SAME; stop++) {
                if (stops[stop] > times.get(times.size() - 1) + Time.SAME) {
                    extend.accept(stops[stop]);
                }
            }
            extend.accept(time);
            stepsTo[event] = times.size() - 1;
        }
        IntStream.Builder starts = IntStream.builder().add(0);
        for (int point = 1, period = 0; period < periodEnds.length; point++) {
            if (times.get(point) >= periodEnds[period] - Time.SAME) {
                starts.add(point);
                period++;
            }
        }
        return of(
                new TimeGrid(
                        times.stream().mapToDouble(Double::doubleValue).toArray(),
                        schemes.toArray(TimeGrid.Scheme[]::new),
                        longSteps == null ? 1 : longSteps.fineness(),
                        contract.extremes()),
                stepsTo,
                starts.build().toArray(),
                Map.of());
    }

    /** Where watching has a date close to a period's end, the period ends there instead, and costs no step. */
    private static double[] periodEnds(List<Event> events, Spacing periods) {
        DoubleStream.Builder ends = DoubleStream.builder();
        NavigableSet<Double> watched = new TreeSet<>();
        double from = 0;
        for (Event event : events) {
            if (event.routine() && !event.stoppable()) {
                watched.add(event.years());
                continue;
            }
            double[] cuts = periods.between(from, event.years()).toArray();
            double near = (event.years() - from) / (cuts.length + 1) / 3;
            for (double cut : cuts) {
                Double date = watched.ceiling(cut - near);
                double end = date != null && date < cut + near
                        ? requireNonNullElse(watched.floor(Math.max(cut, date)), date)
                        : cut;
                // Two cuts may be close to one date.
                if (end > from + Time.SAME) {
                    ends.add(end);
                    from = end;
                }
            }
            from = event.years();
            ends.add(from);
            watched.clear();
        }
        return ends.build().toArray();
    }

    private static Grid of(TimeGrid times, int[] stepsTo, int[] periodStarts, Map<Integer, Trigger> triggers) {
        int[] eventAfter = new int[times.steps()];
        Arrays.fill(eventAfter, -1);
        for (int event = 0; event < stepsTo.length; event++) {
            eventAfter[stepsTo[event] - 1] = event;
        }
        return new Grid(times, eventAfter, stepsTo, periodStarts, triggers);
    }

    /** Integrating a contract's triggers. A regression needs its hedge, so where there are rights only the last is taken. */
    public Grid integrating(Contract contract) {
        Map<Integer, Trigger> found = new TreeMap<>();
        for (int event = contract.rights().isEmpty() ? 0 : stepsTo.length - 1; event < stepsTo.length; event++) {
            int step = stepsTo[event] - 1;
            contract.trigger(event)
                    .filter(trigger -> market.length(step) > 0)
                    .ifPresent(trigger -> found.put(step, trigger));
        }
        return new Grid(market, eventAfter, stepsTo, periodStarts, found);
    }

    /** A model on these steps. An asset whose law is as it is in one of the {@code known} processes shares that one's tables. */
    public MarketProcess process(Model model, MarketProcess... known) {
        return MarketProcess.of(model, market, known).integrating(triggers);
    }

    public double[] times() {
        return market.times();
    }

    public int steps() {
        return eventAfter.length;
    }

    public int periods() {
        return periodStarts.length - 1;
    }

    /** When a period starts, which is when the one before it ends. */
    public double start(int period) {
        return times()[periodStarts[period]];
    }

    public double length(int period) {
        return start(period + 1) - start(period);
    }

    /** The start of each period, and the end of the last. */
    public double[] periodTimes() {
        return IntStream.rangeClosed(0, periods()).mapToDouble(this::start).toArray();
    }

    /** The times that Sobol' points settle: the ends of the periods and of the long steps. */
    public double[] anchors() {
        return IntStream.rangeClosed(0, steps())
                .filter(point -> Arrays.binarySearch(periodStarts, point) >= 0
                        || market.schemes()[point - 1] == TimeGrid.Scheme.LONG)
                .mapToDouble(point -> times()[point])
                .toArray();
    }

    /** The event at a period's end, or -1. */
    public int eventEnding(int period) {
        return eventAfter[periodStarts[period + 1] - 1];
    }

    /** The first event at or after the end of a step. */
    int eventFrom(int step) {
        int found = Arrays.binarySearch(stepsTo, step + 1);
        return found >= 0 ? found : -found - 1;
    }

    /** The number of periods that reach an event which ends one. */
    public int periodsTo(int event) {
        return Arrays.binarySearch(periodStarts, stepsTo[event]);
    }

    /** Each step split in two. */
    public Grid halved() {
        return of(
                market.halved(),
                Arrays.stream(stepsTo).map(steps -> 2 * steps).toArray(),
                Arrays.stream(periodStarts).map(steps -> 2 * steps).toArray(),
                triggers.entrySet().stream()
                        .collect(Collectors.toMap(entry -> 2 * entry.getKey() + 1, Map.Entry::getValue)));
    }

    /** The same steps after some time has passed: those before {@code until} are squeezed evenly. */
    public Grid aged(double passed, double until) {
        return with(market.aged(passed, until));
    }

    /** With the paper's first-order steps. */
    public Grid euler() {
        return with(market.with(TimeGrid.Scheme.EULER));
    }

    private Grid with(TimeGrid other) {
        return new Grid(other, eventAfter, stepsTo, periodStarts, triggers);
    }
}
