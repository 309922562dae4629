package backstep.product.script;

import static java.util.Objects.requireNonNullElse;

import backstep.market.Extreme;
import backstep.market.Market;
import backstep.market.Time;
import backstep.math.graph.Grain;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.graph.Op;
import backstep.product.Bends;
import backstep.product.Calendar;
import backstep.product.PastExtremes;
import backstep.product.Payment;
import backstep.product.Stop;
import backstep.product.script.syntax.Script;
import backstep.support.Refusal;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rebuilds a script's past from fixings, with no right taken. It asks only for those that can change what will be paid. */
record History(Lowering lowering, Market market) {

    /**
     * Where the trade stands before today's events.
     *
     * @param unpaid cash that is fixed but still to be paid
     * @param ended the date on which it stopped or matured
     */
    record Past(
            double[] state, List<Payment> unpaid, @Nullable Time ended) implements Serializable {}

    Past replay() {
        return replay(0);
    }

    /** With all that is paid from a time on counted as unpaid. */
    Past replay(double since) {
        return replay(since, Time::isPast, market.asOf());
    }

    /** The extremes reach through the day {@code until}, or to its start if that is today. */
    private Past replay(double since, Predicate<Time> reached, LocalDate until) {
        Calendar calendar = lowering.terms.calendar();
        double[] state = atStart();
        LocalDate watchedTo = lowering.terms.start().date();
        List<Payment> unpaid = new ArrayList<>();
        for (ScriptDate scriptDate : lowering.timetable.scriptDates()) {
            Time time = scriptDate.time();
            if (!reached.test(time)) {
                break;
            }
            state = watched(state, watchedTo, time.date());
            watchedTo = time.date();
            Graph graph = new Graph();
            List<Node> spots = closes(graph, scriptDate);
            Lowering.Lowered date = lowering.date(
                    new AsKnown(graph),
                    scriptDate,
                    spots,
                    Lowering.constants(graph, state),
                    interest(graph, scriptDate),
                    false,
                    Graph.LARGEST);
            Stage stage = date.stages().get(0);
            if (!calendar.isPaidBefore(time, since)) {
                unpaid.add(new Payment(calendar.payment(time), known(stage.cash(), scriptDate)));
            }
            if (scriptDate.last() || known(stage.carryOn(), scriptDate) == 0) {
                return new Past(state, unpaid, time);
            }
            state = lowering.watches.cleared(graph, date.state()).stream()
                    .mapToDouble(row -> known(row, scriptDate))
                    .toArray();
        }
        return new Past(
                watched(state, watchedTo, until.isBefore(market.asOf()) ? until : until.minusDays(1)), unpaid, null);
    }

    /** Extremes begin at the start's close, where the market has it. */
    private double[] atStart() {
        double[] state = lowering.stateAtStart();
        Time start = lowering.terms.start();
        for (Watches.Row row : lowering.watches.rows()) {
            String name = lowering.terms.underlyings().get(row.asset());
            state[row.row()] = !start.isPast()
                    ? row.side().unseen()
                    : market.hasFixing(name, start.date())
                            ? market.fixing(name, start.date(), Script.START)
                            : state[row.row()];
        }
        return state;
    }

    private PastExtremes extremes() {
        return new PastExtremes(market, lowering.terms.underlyings(), lowering.terms.calendar());
    }

    private double[] watched(double[] state, LocalDate after, LocalDate last) {
        return lowering.watches.seeing(
                state, row -> extremes().between(row.side(), row.asset(), after, last, Script.DAILY));
    }

    /** A state with today's extremes so far. */
    double[] withToday(double[] state) {
        ScriptTerms terms = lowering.terms;
        boolean seasoned = terms.start().isPast()
                || (!terms.given().contains(Script.START)
                        && !terms.initialLevels().isEmpty());
        return lowering.watches.seeing(state, row -> extremes().today(row.side(), row.asset(), seasoned));
    }

    /** An extreme that has seen anything does without a missing close. */
    private record AsKnown(Graph graph) implements Bends {
        @Override
        public Node extreme(String site, int sign, List<Node> items) {
            boolean seen = site.startsWith(Watches.SITE)
                    && Stream.of(Extreme.values())
                            .noneMatch(side -> items.get(0).is(side.unseen()));
            return seen && !items.get(1).isConstant() ? items.get(0) : graph.extreme(sign, items);
        }
    }

    /** The payments of a trade that was stopped. Where that side had several rights on the day, it took the best. */
    List<Payment> upTo(Stop stop, double since, double[] today) {
        LocalDate day = stop.time().date();
        Past past = replay(since, time -> time.date().isBefore(day), day);
        if (past.ended() != null) {
            throw stop.refused("it had stopped on " + past.ended().date());
        }
        ScriptDate scriptDate = lowering.timetable.scriptDates().stream()
                .filter(date -> date.time().date().equals(day))
                .findFirst()
                .orElseThrow(stop::withNoRight);
        Graph graph = new Graph();
        List<Node> spots = stop.time().isToday() ? Lowering.constants(graph, today) : closes(graph, scriptDate);
        List<Stage> stages = lowering.date(
                        new AsKnown(graph),
                        scriptDate,
                        spots,
                        Lowering.constants(graph, stop.time().isToday() ? withToday(past.state()) : past.state()),
                        interest(graph, scriptDate),
                        true,
                        Graph.LARGEST)
                .stages();
        List<Double> amounts = new ArrayList<>();
        double cash = 0;
        for (Stage stage : stages.subList(0, stages.size() - 1)) {
            cash += known(stage.cash(), scriptDate);
            if (known(stage.carryOn(), scriptDate) == 0) {
                break;
            }
            if (stage.right() == stop.right() && known(stage.offered(), scriptDate) > 0) {
                amounts.add(cash + known(stage.stopValue(), scriptDate));
            }
        }
        double best = amounts.stream()
                .max(Comparator.comparingDouble(amount -> stop.right().sign() * amount))
                .orElseThrow(stop::withNoRight);
        List<Payment> payments = new ArrayList<>(past.unpaid());
        payments.add(new Payment(lowering.terms.calendar().payment(stop.time()), best));
        return payments;
    }

    /** Interest whose fixings are missing is an unknown too. */
    private List<Node> interest(Graph graph, ScriptDate scriptDate) {
        List<Node> interest = new ArrayList<>();
        for (int row = 0; row < lowering.accruals.blocks.length; row++) {
            try {
                interest.add(graph.constant(lowering.accruals.fixed(row, scriptDate, market)));
            } catch (Refusal missing) {
                interest.add(graph.input(lowering.terms.underlyings().size() + row, Grain.SMOOTH));
            }
        }
        return interest;
    }

    private List<Node> closes(Graph graph, ScriptDate scriptDate) {
        return IntStream.range(0, lowering.terms.underlyings().size())
                .mapToObj(asset -> close(graph, asset, scriptDate))
                .toList();
    }

    /** A missing close is an unknown. With no calendar, an asset that was shut on a watched day keeps its last close. */
    private Node close(Graph graph, int asset, ScriptDate scriptDate) {
        String name = lowering.terms.underlyings().get(asset);
        LocalDate day = scriptDate.time().date();
        if (!lowering.terms.calendar().isGiven()
                && schedule(scriptDate).equals(Script.DAILY)
                && !market.hasFixing(name, day)) {
            day = requireNonNullElse(
                    market.fixingDates()
                            .getOrDefault(name, Collections.emptyNavigableSet())
                            .floor(day),
                    day);
        }
        return market.isSound(Market.Key.fixing(name, day))
                ? graph.constant(market.fixing(name, day, "underlyings"))
                : graph.spot(asset);
    }

    private double known(Node node, ScriptDate scriptDate) {
        for (Node part : Node.reach(List.of(node), Node::operands)) {
            if (part.op() == Op.INPUT && part.source() == Node.NO_SPOT) {
                lowering.accruals.fixed(
                        (int) part.a() - lowering.terms.underlyings().size(), scriptDate, market);
            } else if (part.op() == Op.INPUT) {
                // This refuses, in the market's own words.
                market.fixing(
                        lowering.terms.underlyings().get(part.source()),
                        scriptDate.time().date(),
                        schedule(scriptDate));
            }
        }
        return node.a();
    }

    /** The column to blame for a date: the first schedule on it other than the daily watch. */
    private String schedule(ScriptDate scriptDate) {
        return IntStream.range(0, scriptDate.indexes().size())
                .filter(block -> scriptDate.indexes().get(block) > 0)
                .mapToObj(block -> lowering.terms.script().blocks().get(block).dates())
                .filter(dates -> !dates.equals(Script.DAILY))
                .findFirst()
                .orElse(Script.DAILY);
    }
}
