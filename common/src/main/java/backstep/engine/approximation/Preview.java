package backstep.engine.approximation;

import backstep.math.graph.Derivatives;
import backstep.math.graph.Grain;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.graph.Program;
import backstep.math.network.Members;
import backstep.process.Model;
import backstep.product.Contract;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A contract's sketch at one time, turned into the features of a hedge or the variables of a rule. */
final class Preview {
    /** Up to this many assets, the network sees every spot and knows which asset it is working for. */
    static final int FEW = 5;

    /** Over about a day, where the distance is to a date a month away. */
    private static final double ROUNDED = 0.02;

    private static final int MOST_STATES = 8;
    private static final int MOST_LISTS = 2;

    /** Features are held to this, since one wild path would undo a training. */
    static final double LARGEST = 1e6;

    private final Previews of;
    private final Contract contract;
    private final Model model;
    private final double time;
    private final SoftSketch sketch;
    private final Graph g;
    private final Node value;
    private final Sites sites;

    /**
     * What a hedge needs of each path. The program reads the spots, the state, the shocks and the excess returns. It puts out the features, and
     * then either the shared instruments' gains, or for each bend the position in each asset that its instrument amounts to.
     *
     * @param gamma what sizes an asset's squared shock
     */
    record ForHedge(Program program, Members members, double gamma) {}

    /** Today's chooses the sites. */
    Preview(Previews of, double time, @Nullable Sites chosen) {
        this.of = of;
        contract = of.contract;
        model = of.model;
        this.time = time;
        sketch = new SoftSketch(model, of.states, time);
        g = sketch.graph();
        value = g.times(1 / contract.unit(), of.sketcher.apply(sketch, time));
        sites = chosen == null ? Sites.of(sketch, value) : chosen;
    }

    Sites sites() {
        return sites;
    }

    /** For a period until a later time, or else for positions. */
    ForHedge forHedge(int states, double until) {
        List<Node> outputs = new ArrayList<>();
        int assets = model.size();
        Set<Node> jumps = Sites.jumps(sketch, sites.bends());
        Derivatives slopes = new Derivatives(g, value, jumps);
        Exposures.Horizon end = sketch.exposures.at(contract.horizon());
        Exposures.Exposure whole = sketch.exposures.of(slopes, assets == 1 ? 0 : -1, end);
        List<Derivatives> exposed = Stream.concat(
                        Stream.of(slopes),
                        amounts(sites.sloped()).stream().map(amount -> new Derivatives(g, amount, jumps)))
                .toList();

        List<Node> vegas = model.isStochastic()
                ? new Vegas(g, sketch.exposures, model.correlation().mean())
                        .of(
                                sites.bends().stream()
                                        .flatMap(site -> Stream.ofNullable(sketch.bends.get(site)))
                                        .toList(),
                                slopes)
                : List.of();
        for (int asset = 0; asset < assets; asset++) {
            outputs.addAll(own(asset, exposed, end));
            if (model.isStochastic()) {
                outputs.addAll(List.of(vegas.get(asset), volatility(asset)));
            }
        }
        int own = outputs.size() / assets;
        outputs.addAll(shared(whole));
        Members members = new Members(
                assets,
                own,
                outputs.size() - own * assets,
                GeneralInstruments.own(model),
                sites.bends().size() + 1);
        List<Optional<SoftSketch.Bend>> bends = sites.bends().stream()
                .map(site -> Optional.ofNullable(sketch.bends.get(site)))
                .toList();
        if (until <= time) {
            for (Optional<SoftSketch.Bend> bend : bends) {
                outputs.addAll(bend.map(found -> Curvatures.slopes(g, found, assets).stream()
                                .map(slope -> g.mul(slope, tame(slopes.in(found.soft()))))
                                .toList())
                        .orElse(Collections.nCopies(assets, g.constant(0))));
            }
        } else {
            List<Node> drawn = IntStream.range(0, 2 * assets)
                    .mapToObj(i -> g.input(assets + states + i, Grain.SMOOTH))
                    .toList();
            Curvatures curvatures = new Curvatures(
                    g,
                    drawn.subList(0, assets),
                    drawn.subList(assets, 2 * assets),
                    sketch.exposures.at(until).meanDeviation());
            bends.forEach(bend ->
                    outputs.add(bend.map(found -> g.mul(tame(slopes.in(found.soft())), curvatures.gain(found)))
                            .orElse(g.constant(0))));
            outputs.add(curvatures.square(whole, end));
        }
        double deviation = sketch.exposures.at(Math.max(until, time)).meanDeviation();
        return new ForHedge(
                Program.of(outputs, 3 * assets + states), members, deviation * deviation / end.meanDeviation() / 2);
    }

    /** The variables, the most telling first. The first is the sketched value, and then come the spots of few assets and their volatilities. */
    Program forRule(int states) {
        if (of.watches && of.line) {
            // The sketched value costs ten times all else on so many dates, and a spline in the one spot can do without
            // it.
            List<Node> lean = new ArrayList<>(logSpots());
            nearestJumps().forEach(distance -> lean.add(g.distribution(distance)));
            lean.addAll(kinks());
            return Program.of(lean.stream().map(this::tame).toList(), 1 + states);
        }
        List<Node> variables = new ArrayList<>(List.of(value));
        variables.addAll(model.size() <= FEW ? logSpots() : List.of());
        if (model.isStochastic()) {
            List<Node> volatilities =
                    IntStream.range(0, model.size()).mapToObj(this::volatility).toList();
            variables.addAll(
                    model.size() <= 3 ? volatilities : List.of(g.times(1.0 / model.size(), g.sum(volatilities))));
        }
        variables.addAll(amounts(sites.amounts()));
        variables.addAll(states());
        variables.addAll(crowds());
        distances().forEach(distance -> variables.add(g.distribution(distance)));
        variables.addAll(of.watches ? kinks() : List.of());
        if (model.size() > 1) {
            variables.add(sketch.exposures
                    .of(new Derivatives(g, value), -1, sketch.exposures.at(contract.horizon()))
                    .deviation());
        }
        return Program.of(variables.stream().map(this::tame).toList(), model.size() + states);
    }

    private List<Node> own(int asset, List<Derivatives> exposed, Exposures.Horizon end) {
        List<Node> features = new ArrayList<>();
        exposed.forEach(derivatives -> features.add(derivatives.inLogSpot(asset)));
        if (model.size() == 1) {
            return features;
        }
        features.add(g.log(g.spot(asset)));
        features.add(g.times(1 / end.meanDeviation(), end.deviations().get(asset)));
        sketch.states.stream()
                .filter(list -> list.size() == model.size())
                .limit(MOST_LISTS)
                .forEach(list -> features.add(list.get(asset)));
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
        features.addAll(amounts(sites.amounts()));
        features.addAll(states());
        features.addAll(crowds());
        distances().forEach(distance -> features.addAll(List.of(distance, g.distribution(distance))));
        return features;
    }

    static Node tame(Graph g, Node node) {
        return g.guard(node, -LARGEST, LARGEST, g.constant(0), "");
    }

    private Node tame(Node node) {
        return tame(g, node);
    }

    private Node volatility(int asset) {
        return g.sqrt(g.clamp(sketch.exposures.variances.get(asset), 0, LARGEST));
    }

    private List<Node> logSpots() {
        return IntStream.range(0, model.size()).mapToObj(i -> g.log(g.spot(i))).toList();
    }

    private List<Node> amounts(List<String> chosen) {
        return chosen.stream()
                .map(site -> g.times(1 / contract.unit(), sketch.amounts.getOrDefault(site, g.constant(0))))
                .toList();
    }

    private List<Node> crowds() {
        return sites.crowds().stream()
                .map(site -> sketch.crowds.getOrDefault(site, g.constant(0)))
                .toList();
    }

    /** A barrier that is watched often leaves a kink in the value, which is rounded only over the time between its dates. */
    private List<Node> kinks() {
        return nearestJumps().stream()
                .flatMap(distance -> {
                    Node side = g.affine(2, g.distribution(distance), -1);
                    Node kink = g.sqrt(g.affine(1, g.mul(side, side), ROUNDED));
                    return Stream.of(kink, g.mul(kink, side));
                })
                .toList();
    }

    /** The distances to the jumps that come soonest. */
    private List<Node> nearestJumps() {
        List<Node> all = distances();
        return sites.nearestJumps().stream().map(all::get).toList();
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
