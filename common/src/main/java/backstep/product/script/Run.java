package backstep.product.script;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.Right;
import backstep.product.script.syntax.Place;
import backstep.product.script.syntax.Script;
import backstep.product.script.syntax.Statement;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Runs the statements of one date on every path at once. Both sides of an {@code if} are taken, each with the weight of the
 * paths that reach it, so a condition may as well be a ramp or a chance.
 */
final class Run {
    private final Graph graph;
    private final boolean takesRights;
    private final double largest;
    private final List<Stage> stages = new ArrayList<>();
    private Node cash;
    private Node carryOn;

    /** The paths that answer for faults: those that had not ended before the stage. */
    private Node alive;

    /** No amount may be larger than {@code largest}. Without {@code takesRights}, rights are passed over. */
    Run(Graph graph, Node alive, boolean takesRights, double largest) {
        this.graph = graph;
        this.alive = alive;
        this.takesRights = takesRights;
        this.largest = largest;
        cash = graph.constant(0);
        carryOn = graph.constant(1);
    }

    /** Runs a block, and leaves the states' new values in the scope. */
    void block(Script.Block block, Scope scope) {
        Scope own = scope.copy();
        body(block.body(), own, carryOn, true);
        scope.terms.script().states().forEach(state -> scope.values.put(state.name(), own.get(state.name())));
    }

    /** Ends the date. The last stage has no right. */
    List<Stage> finish() {
        stages.add(new Stage(cash, carryOn, Right.NONE, graph.constant(0), graph.constant(0), ""));
        return stages;
    }

    /** Returns the weight of the paths that come out at the end. */
    private Node body(List<Statement> body, Scope scope, Node entering, boolean outermost) {
        Node weight = entering;
        for (Statement statement : body) {
            if (weight.is(0) || (statement instanceof Statement.MayStop && !takesRights)) {
                continue;
            }
            Formulas formulas = new Formulas(scope, graph.mul(alive, weight));
            Value value = formulas.of(statement.value());
            Place place = statement.place();
            if (statement instanceof Statement.Let let) {
                scope.values.put(let.name(), value);
            } else if (statement instanceof Statement.Assign assign) {
                assign(assign, value, formulas);
            } else if (statement instanceof Statement.If branch) {
                weight = branch(branch, formulas.truth(value.single(place, "a condition")), scope, weight);
            } else if (statement instanceof Statement.Pay) {
                Node paid = graph.mul(weight, amount(value, place, formulas));
                scope.bends.amount(Formulas.site(place), paid);
                cash = graph.add(cash, paid);
            } else if (statement instanceof Statement.MayStop offer) {
                weight = offer(offer, amount(value, place, formulas), scope, weight, outermost);
            } else {
                carryOn = weight.equals(carryOn) ? graph.constant(0) : graph.subtract(carryOn, weight);
                weight = graph.constant(0);
            }
            carryOn = outermost ? weight : carryOn;
        }
        return weight;
    }

    private Node amount(Value value, Place place, Formulas formulas) {
        return graph.guard(
                value.single(place, "an amount"),
                -largest,
                largest,
                formulas.reached(),
                place.describe("the amount overflows, or is over 1e12 times the script's scale"));
    }

    private void assign(Statement.Assign assign, Value value, Formulas formulas) {
        Value old = formulas.scope().get(assign.name());
        if (value.size() != 1 && value.size() != old.size()) {
            throw assign.place()
                    .fault(Words.quote(assign.name())
                            + (old.size() == 1 ? " starts as one number" : " starts as a list of " + old.size())
                            + ", so it cannot take a list of " + value.size()
                            + ": a state keeps its length, and 0 * spot starts one for each asset");
        }
        List<Node> items = IntStream.range(0, old.size())
                .mapToObj(i -> formulas.finite(value.at(i), assign.place()))
                .toList();
        formulas.scope().values.put(assign.name(), new Value(items, old.shape()));
    }

    private Node offer(Statement.MayStop offer, Node amount, Scope scope, Node weight, boolean outermost) {
        String site = Formulas.site(offer.place());
        scope.bends.amount(site, amount);
        stages.add(new Stage(cash, carryOn, offer.right(), amount, outermost ? graph.constant(1) : weight, site));
        cash = graph.constant(0);
        if (outermost) {
            // The next stage is given that this one was survived.
            alive = graph.mul(alive, carryOn);
            carryOn = graph.constant(1);
        }
        return outermost ? carryOn : weight;
    }

    private Node branch(Statement.If branch, Node condition, Scope scope, Node weight) {
        Scope first = scope.copy();
        Scope second = scope.copy();
        Node intoFirst = graph.mul(weight, condition);
        Node intoSecond = graph.mul(weight, graph.not(condition));
        Node outOfFirst = body(branch.then(), first, intoFirst, false);
        Node outOfSecond = body(branch.otherwise(), second, intoSecond, false);
        Node share = outOfFirst.is(0) || outOfSecond.is(0) ? graph.constant(outOfFirst.is(0) ? 0 : 1) : condition;
        for (Script.State state : scope.terms.script().states()) {
            List<Value> sides = List.of(first.get(state.name()), second.get(state.name()));
            scope.values.put(
                    state.name(), Value.zip(branch.place(), sides, pair -> graph.mix(share, pair.get(0), pair.get(1))));
        }
        return outOfFirst.equals(intoFirst) && outOfSecond.equals(intoSecond)
                ? weight
                : graph.add(outOfFirst, outOfSecond);
    }
}
