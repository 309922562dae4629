package backstep.risk;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Replicates;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.Stepper;
import backstep.risk.replay.Draws;
import backstep.risk.replay.Payout;
import backstep.risk.replay.RampWidths;
import backstep.risk.replay.Trajectory;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Second differences in the spots. Each asset is simulated alone from a spot above and one below, and the contract is valued on those rows.
 *
 * <p>Decisions that were frozen throughout would miss the paths that cross the exercise boundary, and decisions that were taken anew
 * would add the noise of all that follows. So each difference is taken under frozen decisions twice, once those of either end, and the two are
 * averaged: the one loses as much by its misplaced boundary as the other gains.
 */
final class Gammas implements Replicates.Measure {
    private static final double RAMP = 0.25;
    private static final int SIDES = 2;

    private final Policy policy;

    /** Each asset's, whose first two legs are up and down, and then those of any pairs in order. */
    private final List<Stencil> stencils;

    /** By move, on the policy's basis. */
    private final List<ExerciseRule> rules;

    /** Of the ramps. */
    private final int widening;

    private Grid drawn;
    private transient @Nullable List<MarketProcess> processes;

    Gammas(Policy policy, List<Stencil> stencils, List<ExerciseRule> rules, int widening) {
        this.widening = widening;
        this.rules = rules;
        this.policy = policy;
        this.stencils = stencils;
        drawn = policy.simulation().grid();
    }

    /** On the same paths, with each step split in two. */
    Gammas halved() {
        Gammas finer = new Gammas(policy.on(drawn.halved()), stencils, rules, widening);
        finer.drawn = drawn;
        return finer;
    }

    @Override
    public int size() {
        return stencils.size();
    }

    /** The leg of an asset and a side, which are numbered as {@code SIDES * asset + side}. */
    private Stencil.Leg leg(int move) {
        return stencils.get(move / SIDES).legs().get(move % SIDES);
    }

    private synchronized List<MarketProcess> processes() {
        if (processes == null) {
            Simulation simulation = policy.simulation();
            processes = IntStream.range(0, SIDES * simulation.model().size())
                    .mapToObj(move -> new MarketProcess(
                            leg(move).in(simulation.model().alone(move / SIDES)),
                            simulation.grid().times(),
                            false))
                    .toList();
        }
        return processes;
    }

    @Override
    public Replicates.Tally open() {
        return new Pass();
    }

    /** Paths with some spots moved, and the state that they start from. */
    private record Variant(Trajectory paths, double[] start) {}

    private final class Pass implements Replicates.Tally {
        private final Simulation simulation = policy.simulation();
        private final Model model = simulation.model();
        private final Kernels k = simulation.engine().kernels();
        private final int events = simulation.contract().events().size();
        private final boolean decides = !simulation.contract().rights().isEmpty();
        private final Draws draws = new Draws(simulation, drawn, "gammas", k);
        private final Payout payout = new Payout(
                policy, model, RampWidths.of(model, simulation.contract().horizon(), widening * RAMP), k);
        private final Stepper stepper = new Stepper(simulation.process(), k);
        private final Variant base = new Variant(Trajectory.of(events, model), simulation.state());
        private final float[][] baseStops = payout.newStops();
        private final float[][] stops = payout.newStops();
        private final List<Stepper> steppers =
                processes().stream().map(process -> new Stepper(process, k)).toList();
        private final List<Trajectory> alone = steppers.stream()
                .map(one -> Trajectory.of(events, model.alone(0)))
                .toList();
        private final List<Variant> moved = IntStream.range(0, alone.size())
                .mapToObj(move -> variant(leg(move), base.paths().with(move / SIDES, alone.get(move))))
                .toList();

        /** By the move of a pair's second asset. */
        private final List<List<Corner>> corners =
                IntStream.range(0, alone.size()).mapToObj(this::corners).toList();

        private final float[] ones = Rows.constant(1);

        private record Corner(int stencil, double weight, Variant variant) {}

        private Variant variant(Stencil.Leg leg, Trajectory paths) {
            return new Variant(
                    paths,
                    simulation.contract().todayAfterBump(leg.in(model), model).state());
        }

        private List<Corner> corners(int move) {
            List<Corner> found = new ArrayList<>();
            for (int i = model.size(); i < stencils.size(); i++) {
                for (Stencil.Leg corner : stencils.get(i).legs()) {
                    if (corner.shifts().get(1).equals(leg(move).shifts().get(0))) {
                        int first = IntStream.range(0, alone.size())
                                .filter(other -> leg(other)
                                        .shifts()
                                        .get(0)
                                        .equals(corner.shifts().get(0)))
                                .findFirst()
                                .orElseThrow();
                        found.add(new Corner(
                                i,
                                corner.weight(),
                                variant(corner, moved.get(move).paths().with(first / SIDES, alone.get(first)))));
                    }
                }
            }
            return found;
        }

        @Override
        public void add(int block, double[] sums) {
            draws.next(block);
            base.paths().simulate(stepper, simulation.grid(), step -> draws.correlated[step]);
            for (int move = 0; move < alone.size(); move++) {
                alone.get(move).simulateAlone(steppers.get(move), simulation.grid(), draws, move / SIDES);
            }
            double value = deciding(base, policy.rule(), baseStops);
            for (int move = 0; move < alone.size(); move++) {
                simulation.deadline().check();
                double change = deciding(moved.get(move), rules.get(move), stops) - value;
                if (decides) {
                    change = (change + following(moved.get(move), baseStops) - following(base, stops)) / 2;
                }
                sums[move / SIDES] += leg(move).weight() * change;
                for (Corner corner : corners.get(move)) {
                    sums[corner.stencil()] += corner.weight() * following(corner.variant(), stops);
                }
            }
        }

        private double deciding(Variant variant, ExerciseRule rule, float[][] decisions) {
            return Rows.dot(
                    payout.from(variant.start()).deciding(rule, variant.paths(), decisions, Payout.Observer.NONE),
                    ones);
        }

        private double following(Variant variant, float[][] decisions) {
            return Rows.dot(
                    payout.from(variant.start()).following(variant.paths(), decisions, Payout.Observer.NONE), ones);
        }
    }
}
