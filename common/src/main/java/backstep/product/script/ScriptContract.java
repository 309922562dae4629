package backstep.product.script;

import static java.util.Objects.requireNonNullElse;

import backstep.market.Market;
import backstep.market.Shift;
import backstep.math.graph.Evaluation;
import backstep.math.graph.Graph;
import backstep.math.graph.Machine;
import backstep.math.graph.Node;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RowFunctions;
import backstep.process.Model;
import backstep.process.Trigger;
import backstep.product.Barrier;
import backstep.product.Bends;
import backstep.product.CashFlows;
import backstep.product.Closes;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.KnownCash;
import backstep.product.NearBarrier;
import backstep.product.Outcome;
import backstep.product.Payment;
import backstep.product.Right;
import backstep.product.Sketch;
import backstep.product.Today;
import backstep.product.script.syntax.Script;
import java.nio.DoubleBuffer;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A scripted trade from today on. Its programs are compiled once on each machine that needs them. */
final class ScriptContract implements Contract {
    final EventSchedule schedule;

    private final Lowering lowering;
    private final History.Past past;
    private final @Nullable ScriptDate todays;
    private final Closes closes;
    private final List<Event> events;
    private final double scale;
    private final LocalDate asOf;

    /** As it was resolved: it gives the spots their units, and trial paths their sizes. */
    private final Model base;

    private transient @Nullable List<Compiled> compiled;
    private transient @Nullable Map<List<Object>, Optional<Sides>> sides;
    private transient @Nullable Ramps ramps;
    private transient @Nullable List<Barrier> barriers;
    private transient @Nullable Map<DoubleBuffer, List<List<double[]>>> fewStates;

    ScriptContract(Lowering lowering, History.Past past, Model model, Market market) {
        this.lowering = lowering;
        this.past = past;
        asOf = market.asOf();
        base = model;
        scale = lowering.scale(model.spots());
        List<ScriptDate> left = past.ended() == null ? lowering.timetable.scriptDates() : List.of();
        todays = left.stream()
                .filter(scriptDate -> scriptDate.time().isToday())
                .findFirst()
                .orElse(null);
        closes = todays == null ? Closes.NONE : Closes.of(market, lowering.terms.underlyings());
        schedule = new EventSchedule(
                lowering,
                left.stream().filter(scriptDate -> scriptDate.time().isFuture()).toList(),
                model,
                scale,
                asOf);
        events = schedule.all.stream().map(ScriptEvent::event).toList();
    }

    @Override
    public List<Event> events() {
        return events;
    }

    @Override
    public double scale() {
        return scale;
    }

    @Override
    public double unit() {
        return scale;
    }

    @Override
    public Today today(Model model) {
        Graph graph = new Graph();
        return today(model, () -> graph);
    }

    /** Only the comparisons are settled. Amounts and states that are fixed today move with the spots, as in a scenario. */
    @Override
    public Today todayAfterBump(Model bumped, Model unbumped) {
        Settled settled = new Settled(new Graph(), new ArrayDeque<>(), false);
        today(unbumped, settled);
        return today(bumped, new Settled(settled.graph(), settled.results(), true));
    }

    private Today today(Model model, Bends bends) {
        double dues = Payment.dues(past.unpaid(), model);
        if (todays == null) {
            return new Today(dues, List.of(), Double.NEGATIVE_INFINITY, !events.isEmpty(), past.state(), Set.of());
        }
        Graph graph = bends.graph();
        Lowering.Lowered date = lowering.date(
                bends,
                todays,
                Lowering.constants(graph, closes.or(model.spots())),
                Lowering.constants(graph, past.state()),
                true,
                schedule.largest);
        double discount = model.discount(0, lowering.terms.calendar().payment(todays.time()));
        double[] state = Lowering.numbers(date.state());
        if (todays.last()
                || date.stages().stream().anyMatch(stage -> stage.carryOn().is(0))) {
            Effect all = Effect.ofLastDate(graph, date.stages(), date.state());
            return new Today(
                    dues + discount * all.cash().a(),
                    List.of(),
                    Double.NEGATIVE_INFINITY,
                    false,
                    state,
                    all.happened(Node::a));
        }
        // Cash that follows a right is counted as due, so using the right gives it up.
        double later = 0;
        List<Today.Choice> choices = new ArrayList<>();
        for (int i = date.stages().size() - 1; i >= 0; i--) {
            Stage stage = date.stages().get(i);
            if (stage.right() != Right.NONE
                    && schedule.mayGain(stage.right(), stage.stopValue().a())) {
                choices.add(
                        0,
                        new Today.Choice(
                                stage.right(), discount * stage.stopValue().a() - later));
            }
            later += discount * stage.cash().a();
        }
        boolean pays = date.stages().stream().anyMatch(stage -> !stage.cash().is(0));
        return new Today(
                dues + later, choices, Double.NEGATIVE_INFINITY, true, state, pays ? Set.of(Outcome.PAY) : Set.of());
    }

    @Override
    public double accrual(Model model) {
        if (events.isEmpty() || !schedule.all.get(0).isDefault()) {
            return 0;
        }
        double instant = 1e-6;
        ScriptEvent now = schedule.onDefault(0, instant, asOf);
        Graph graph = new Graph();
        Effect effect = schedule.effect(
                () -> graph,
                now,
                Lowering.constants(graph, model.spots()),
                Lowering.constants(graph, today(model).state()));
        return effect.cash().a() * now.factor(model) / instant;
    }

    @Override
    public CashFlows cashFlows(Model model, RowFunctions kernels, double smoothing) {
        return smoothing > 0
                ? new ScriptCashFlows(
                        this, model, kernels, false, ramps(kernels.plain()).observers(kernels, smoothing))
                : new ScriptCashFlows(this, model, kernels, true, program -> Machine.Observer.NONE);
    }

    @Override
    public double[] cashFactors(Model model) {
        return schedule.all.stream()
                .mapToDouble(scriptEvent -> scriptEvent.factor(model))
                .toArray();
    }

    @Override
    public List<Payment> unpaid() {
        return past.unpaid();
    }

    @Override
    public double todaysPayment() {
        return todays == null ? 0 : lowering.terms.calendar().payment(todays.time());
    }

    /** A script names no barrier, so this is the nearest jump that a common move of the spots meets. */
    @Override
    public List<NearBarrier> nearBarriers(Model model) {
        String asset = model.size() == 1 ? model.assets().get(0).name() : Shift.ALL;
        return !jumps() || events.isEmpty()
                ? List.of()
                : FlatPaths.nearestJump(this, model).stream()
                        .mapToObj(move -> new NearBarrier("barrier", asset, move))
                        .toList();
    }

    synchronized List<Compiled> compiled() {
        if (compiled == null) {
            compiled = Compiled.all(schedule, lowering, base);
        }
        return compiled;
    }

    /** An event's trigger, and its programs on either side of that. */
    record Sides(Trigger trigger, Compiled above, Compiled below) {}

    @Override
    public Optional<Trigger> trigger(int event) {
        return sides(event).map(Sides::trigger);
    }

    synchronized Optional<Sides> sides(int event) {
        ScriptEvent own = schedule.all.get(event);
        if (own.event().routine() || !jumps()) {
            return Optional.empty();
        }
        sides = sides == null ? new HashMap<>() : sides;
        return sides.computeIfAbsent(
                List.of(lowering.key(own.scriptDate()), own.stage()),
                absent -> Triggers.find(
                                bends -> schedule.effect(
                                        bends,
                                        own,
                                        EventSchedule.spots(bends.graph(), base),
                                        lowering.inputs(bends.graph())),
                                own.scriptDate().last(),
                                base,
                                past.state())
                        .map(trigger -> new Sides(
                                trigger,
                                Compiled.of(schedule, own, lowering, base, Triggers.on(1, trigger, base)),
                                Compiled.of(schedule, own, lowering, base, Triggers.on(-1, trigger, base)))));
    }

    private synchronized Ramps ramps(Kernels kernels) {
        if (ramps == null) {
            ramps = new Ramps(this, base, kernels);
        }
        return ramps;
    }

    @Override
    public KnownCash along(int event, double[] spots, double[] state) {
        ScriptEvent scriptEvent = schedule.all.get(event);
        if (scriptEvent.isDefault()) {
            return new KnownCash(0, false, OptionalDouble.empty(), Set.of());
        }
        Graph graph = new Graph();
        Effect effect = schedule.effect(
                () -> graph,
                scriptEvent,
                IntStream.range(0, spots.length).mapToObj(graph::spot).toList(),
                lowering.inputs(graph));
        Evaluation values = new Evaluation(
                effect.nodes(),
                DoubleStream.concat(Arrays.stream(spots), Arrays.stream(state)).toArray());
        Arrays.setAll(state, row -> values.of(effect.state().get(row)));
        return new KnownCash(
                values.of(effect.cash()),
                scriptEvent.scriptDate().last() || values.of(effect.carryOn()) == 0,
                values.of(effect.mayStop()) > 0
                        ? OptionalDouble.of(values.of(effect.stopValue()))
                        : OptionalDouble.empty(),
                effect.happened(values::of));
    }

    @Override
    public BiFunction<Sketch, Double, Node> sketcher(Model model) {
        return (sketch, time) -> new Outline(lowering, sketch, time).value();
    }

    @Override
    public boolean isStruck() {
        return !lowering.terms.strikesLater();
    }

    @Override
    public boolean startsLater() {
        Script script = lowering.terms.script();
        return !isStruck()
                && !script.uses(Script.SPOT)
                && !script.uses(Script.INITIAL)
                && schedule.all.get(0).scriptDate().strikes()
                && schedule.all.get(0).commits();
    }

    @Override
    public synchronized List<double[]> states(int event, double[] today) {
        if (fewStates == null) {
            fewStates = new HashMap<>();
        }
        return fewStates
                .computeIfAbsent(
                        DoubleBuffer.wrap(today),
                        absent -> new FewStates(lowering, schedule, base)
                                .from(today, startsLater() && events.size() > 1 ? 1 : 0))
                .get(event);
    }

    @Override
    public Map<String, Integer> stateParts() {
        return lowering.parts().stream().collect(Collectors.toMap(Lowering.Part::name, Lowering.Part::size));
    }

    @Override
    public double[] state(double[] today, Map<String, Double> parts) {
        double[] state = today.clone();
        Map<String, Double> left = new HashMap<>(parts);
        for (Lowering.Part part : lowering.parts()) {
            for (int i = 0; i < part.size(); i++) {
                state[part.first() + i] = requireNonNullElse(
                        left.remove(Contract.element(part.name(), i, part.size())), today[part.first() + i]);
            }
        }
        return Contract.super.state(state, left);
    }

    @Override
    public boolean jumps() {
        return lowering.terms.script().compares();
    }

    @Override
    public synchronized List<Barrier> barriers() {
        if (barriers == null) {
            barriers = jumps() && base.needsSteps() ? FlatPaths.barriers(this, base) : List.of();
        }
        return barriers;
    }
}
