package backstep.engine.approximation;

import backstep.math.graph.Derivatives;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.graph.Program;
import backstep.math.network.Members;
import backstep.process.Model;
import backstep.product.Contract;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A contract's sketch at one time, turned into the features of a hedge or the variables of a rule. */
final class Preview {
    /** Up to this many assets, the network sees every spot and knows which asset it is working for. */
    static final int FEW = 5;

    private static final int MOST_STATES = 8;
    private static final int MOST_LISTS = 2;

    /** Features are held to this, since one wild path would undo a training. */
    private static final double LARGEST = 1e6;

    private final Contract contract;
    private final Model model;
    private final double time;
    private final SoftSketch sketch;
    private final Graph g;
    private final Node value;
    private final Sites sites;

    /**
     * What a hedge needs of each path. The program's outputs are the features, and then each direction's: the distance from its
     * bend, what is at stake, the inverse of its deviation, and a weight for each asset.
     */
    record ForHedge(Program program, Members members, List<Direction> directions) {}

    /** A combination of the assets' shocks in which the value is curved. The deviation is the assets' own, up to its time. */
    record Direction(Curvature curvature, double side, double deviation) {}

    /** How the value is curved. */
    enum Curvature {
        JUMP,
        KINK,
        SQUARE,
        NONE
    }

    /** Today's chooses the sites. */
    Preview(Previews of, double time, @Nullable Sites chosen) {
        contract = of.contract;
        model = of.model;
        this.time = time;
        sketch = new SoftSketch(model, time);
        g = sketch.graph();
        value = g.times(1 / contract.unit(), of.sketcher.apply(sketch, time));
        sites = chosen == null ? Sites.of(sketch) : chosen;
    }

    Sites sites() {
        return sites;
    }

    ForHedge forHedge(int states) {
        int assets = model.size();
        Derivatives slopes = new Derivatives(g, value);
        Exposures.Horizon end = sketch.exposures.at(contract.horizon());
        Exposures.Exposure whole = sketch.exposures.of(slopes, assets == 1 ? 0 : -1, end);
        List<Derivatives> exposed = Stream.concat(
                        Stream.of(slopes), amounts().stream().map(amount -> new Derivatives(g, amount)))
                .toList();
        List<Node> outputs = new ArrayList<>();
        for (int asset = 0; asset < assets; asset++) {
            outputs.addAll(own(asset, exposed, end));
        }
        int own = outputs.size() / assets;
        outputs.addAll(shared(whole));
        Members members = new Members(
                assets,
                own,
                outputs.size() - own * assets,
                GeneralInstruments.OWN,
                sites.bends().size() + 1);
        List<Direction> directions = new ArrayList<>();
        for (String site : sites.bends()) {
            SoftSketch.Bend bend = sketch.bends.get(site);
            if (bend == null) {
                directions.add(new Direction(Curvature.NONE, 1, 1));
                continue;
            }
            directions.add(new Direction(
                    bend.jumps() ? Curvature.JUMP : Curvature.KINK,
                    bend.side(),
                    bend.horizon().meanDeviation()));
            outputs.addAll(direction(bend.distance(), g.mul(slopes.in(bend.soft()), bend.size()), bend.exposure()));
        }
        directions.add(new Direction(Curvature.SQUARE, 1, end.meanDeviation()));
        outputs.addAll(direction(g.constant(0), whole.deviation(), whole));
        return new ForHedge(Program.of(outputs, assets + states), members, directions);
    }

    /** The variables, the most telling first. The first is the sketched value, and then come the spots of few assets. */
    Program forRule(int states) {
        List<Node> variables = new ArrayList<>(List.of(value));
        variables.addAll(model.size() <= FEW ? logSpots() : List.of());
        variables.addAll(amounts());
        variables.addAll(states());
        variables.addAll(crowds());
        distances().forEach(distance -> variables.add(g.distribution(distance)));
        if (model.size() > 1) {
            variables.add(sketch.exposures
                    .of(new Derivatives(g, value), -1, sketch.exposures.at(contract.horizon()))
                    .deviation());
        }
        return Program.of(variables.stream().map(this::tame).toList(), model.size() + states);
    }

    private List<Node> own(int asset, List<Derivatives> exposed, Exposures.Horizon end) {
        List<Node> features = new ArrayList<>();
        exposed.forEach(derivatives -> features.add(tame(derivatives.inLogSpot(asset))));
        if (model.size() == 1) {
            return features;
        }
        features.add(g.log(g.spot(asset)));
        features.add(g.times(1 / end.meanDeviation(), end.deviations().get(asset)));
        sketch.states.stream()
                .filter(list -> list.size() == model.size())
                .limit(MOST_LISTS)
                .forEach(list -> features.add(tame(list.get(asset))));
        for (int other = 1; other < model.size() && model.size() <= FEW; other++) {
            features.add(g.constant(other == asset ? 1 : 0));
        }
        return features;
    }

    private List<Node> shared(Exposures.Exposure whole) {
        double horizon = contract.horizon();
        List<Node> features = new ArrayList<>(List.of(
                g.constant(Math.sqrt(Math.max(1 - time / horizon, 0))),
                g.constant(Math.sqrt(Math.max(contract.nextDate(time) - time, 0) / horizon)),
                value,
                whole.deviation()));
        features.addAll(model.size() <= FEW ? logSpots() : List.of(g.times(1.0 / model.size(), g.sum(logSpots()))));
        features.addAll(amounts());
        features.addAll(states());
        features.addAll(crowds());
        distances().forEach(distance -> features.addAll(List.of(distance, g.distribution(distance))));
        return features.stream().map(this::tame).toList();
    }

    /** Where the deviation is no sound number, nothing is at stake, so that every gain keeps its mean of zero. */
    private List<Node> direction(Node distance, Node stake, Exposures.Exposure exposure) {
        Node deviation = g.guard(exposure.deviation(), 0, Graph.LARGEST, g.constant(0), "");
        Node sound = g.positive(g.affine(1, deviation, -1e-12));
        List<Node> rows = new ArrayList<>(
                List.of(tame(distance), g.mul(sound, tame(stake)), g.div(sound, g.add(deviation, g.not(sound)))));
        rows.addAll(exposure.weights());
        return rows;
    }

    private Node tame(Node node) {
        return g.guard(node, -LARGEST, LARGEST, g.constant(0), "");
    }

    private List<Node> logSpots() {
        return IntStream.range(0, model.size()).mapToObj(i -> g.log(g.spot(i))).toList();
    }

    private List<Node> amounts() {
        return sites.amounts().stream()
                .map(site -> g.times(1 / contract.unit(), sketch.amounts.getOrDefault(site, g.constant(0))))
                .toList();
    }

    private List<Node> crowds() {
        return sites.crowds().stream()
                .map(site -> sketch.crowds.getOrDefault(site, g.constant(0)))
                .toList();
    }

    private List<Node> distances() {
        return sites.bends().stream()
                .map(site -> Optional.ofNullable(sketch.bends.get(site))
                        .map(SoftSketch.Bend::distance)
                        .orElse(g.constant(0)))
                .toList();
    }

    /** A long list counts by its mean. */
    private List<Node> states() {
        return sketch.states.stream()
                .flatMap(list -> list.size() <= 3 ? list.stream() : Stream.of(g.times(1.0 / list.size(), g.sum(list))))
                .limit(MOST_STATES)
                .toList();
    }
}
