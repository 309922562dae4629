package backstep.engine.solver;

import backstep.engine.approximation.Basis;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.Gram;
import backstep.math.regression.LeastSquares;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Store;
import backstep.math.sampling.Workers;
import backstep.support.Limits;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A rule fitted by regression at each stopping date, latest first. Workers return {@link NormalEquations}, never paths or rules of their
 * own. A preview on a quarter of the paths finds roughly where the boundary lies, and the fit on all of them is focused there.
 *
 * @param rivals where they were asked for: the rule's own terms fitted on half of the paths, and then the next level of detail on each half.
 *     All have the weights of that level.
 * @param inSample the value on the fitting paths, which the rule's look-ahead tilts towards whoever holds the right
 */
public record RuleFit(ExerciseRule rule, List<ExerciseRule> rivals, Estimate inSample) implements Serializable {
    /** The contract's basis is cut short where a date has fewer candidates than this for each term. */
    private static final int PATHS_A_TERM = 8;

    /** The focus is this share of the advantage's usual size, but never much less than so many errors of the preview. */
    private static final double FOCUS = 0.1;

    private static final double FOCUS_ERRORS = 2;

    /** With a hedge, the regression explains hedged values, which have the same mean and far less noise. */
    public static RuleFit of(Simulation simulation, @Nullable Hedge hedge, FittingPaths paths, Workers workers) {
        return of(simulation, simulation, hedge, paths, workers);
    }

    public static RuleFit withRivals(
            Simulation simulation, @Nullable Hedge hedge, FittingPaths paths, Workers workers) {
        return of(simulation, simulation.detailed(), hedge, paths, workers);
    }

    private static RuleFit of(
            Simulation simulation, Simulation other, @Nullable Hedge hedge, FittingPaths paths, Workers workers) {
        int[] dates = simulation.contract().stoppableEvents();
        Basis basis = other.basis(simulation.engine().kernels());
        int terms = simulation.basis(simulation.engine().kernels()).size();
        boolean cuts = !simulation.quadratic();
        Limits.requireMemory(96.0 * basis.size() * basis.size(), "the normal equations");
        ExerciseRule rule = ExerciseRule.never(simulation.contract());
        List<ExerciseRule> rivals = new ArrayList<>(Collections.nCopies(basis.size() > terms ? 3 : 0, rule));
        Store.Recipe<RegressionSample.Question> recipe =
                (from, to) -> new RegressionSample(simulation, other, hedge, paths, from, to);
        try (Store<RegressionSample.Question> sample = workers.keep(Chunks.covering(paths.count()), recipe)) {
            for (int date = dates.length - 1; date >= 0; date--) {
                RegressionSample.Question question = new RegressionSample.Question(date, rule, false, 1);
                if (cuts) {
                    Regression preview = Regression.half(
                            sample.answer(new RegressionSample.Question(date, rule, true, 1))
                                    .values(),
                            0,
                            basis,
                            terms);
                    double[] guide = preview.solve(true);
                    question = new RegressionSample.Question(
                            date, rule.with(dates[date], guide), false, preview.focus(guide));
                }
                double[] sums = sample.answer(question).values();
                Regression first = Regression.half(sums, 0, basis, basis.size());
                Regression whole = first;
                if (!rivals.isEmpty()) {
                    Regression second = Regression.half(sums, 1, basis, basis.size());
                    List<Regression> others = List.of(first.leading(terms), first, second);
                    for (int i = 0; i < others.size(); i++) {
                        rivals.set(
                                i,
                                rivals.get(i)
                                        .with(
                                                dates[date],
                                                Arrays.copyOf(others.get(i).solve(cuts), basis.size())));
                    }
                    whole = first.leading(terms).plus(second.leading(terms));
                }
                rule = rule.with(dates[date], whole.solve(cuts));
            }
            return new RuleFit(
                    rule,
                    rivals,
                    Moments.mean(
                            sample.answer(new RegressionSample.Question(-1, rule, false, 1))
                                    .values(),
                            0));
        }
    }

    /** One date's equations, on the first so many terms of a basis. */
    private record Regression(double candidates, double[] packed, Basis basis, int terms) {
        static Regression half(double[] sums, int half, Basis basis, int terms) {
            int width = NormalEquations.width(terms);
            return new Regression(
                    sums[half * width], Arrays.copyOfRange(sums, half * width + 1, (half + 1) * width), basis, terms);
        }

        Regression leading(int kept) {
            return new Regression(candidates, Gram.leading(packed, terms, kept), basis, kept);
        }

        Regression plus(Regression other) {
            return new Regression(
                    candidates + other.candidates,
                    IntStream.range(0, packed.length)
                            .mapToDouble(i -> packed[i] + other.packed[i])
                            .toArray(),
                    basis,
                    terms);
        }

        /** Empty where no path may stop. */
        double[] solve(boolean cuts) {
            double[] ridged = packed.clone();
            for (int term = 1; term < terms; term++) {
                ridged[Gram.packedLength(term + 1) - 1] += basis.ridge(term);
            }
            return candidates == 0 ? new double[0] : LeastSquares.solve(ridged, terms, cuts ? rank() : terms);
        }

        private int rank() {
            return (int) Math.min(terms, 1 + candidates / PATHS_A_TERM);
        }

        double focus(double[] fitted) {
            if (candidates == 0) {
                return 1;
            }
            double noise = LeastSquares.unexplained(packed, fitted);
            double signal = Math.max(packed[packed.length - 1] - noise, 0);
            return Math.sqrt(
                    (FOCUS * FOCUS * signal + FOCUS_ERRORS * FOCUS_ERRORS * noise * rank() / candidates) / packed[0]
                            + 1e-12);
        }
    }
}
