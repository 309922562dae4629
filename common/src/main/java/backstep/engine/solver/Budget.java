package backstep.engine.solver;

import backstep.math.kernel.Engine;
import backstep.math.sampling.Sampling;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.settings.Settings;

/** How much work a trade gets at each stage, from its tolerance and its pilot. None of it depends on a clock. */
public final class Budget {
    /** The independent paths that a linear hedge would need, from which a network is trained. Sobol' points do less at a barrier. */
    private static final double TRAINING_PAYS = 1e6;

    private static final double TRAINING_PAYS_AT_BARRIERS = 1.2e5;

    private static final Settings.NetworkChoices USUAL_NETWORK =
            Settings.defaults().network();

    private Budget() {}

    /** How many times 1 bp the tolerance is, or 1 where it is tighter. */
    public static double looseness(Settings settings) {
        return Math.max(1, settings.tolerance() / 1e-4);
    }

    /**
     * The curved instruments hedge well on a coarse grid. Where paths take many steps anyway, a barrier is worth hedging more
     * often. A driver is integrated on the periods, and needs short ones.
     */
    static int periods(Problem problem) {
        Contract contract = problem.contract();
        double automatic = problem.driver() != null
                ? Math.max(100, 25 * contract.horizon())
                : !takesManySteps(problem) || !contract.jumps()
                        ? 8
                        : problem.model().allowsLongSteps()
                                        && contract.events().stream().noneMatch(Event::routine)
                                ? 12
                                : 24;
        return (int) Settings.orAuto(problem.settings().network().steps(), automatic);
    }

    /**
     * The variance left falls roughly as 1 / iterations, so the sum of training and valuation is least near the root of
     * the paths that valuation would need without training. Under a driver the network's error is a bias: train long.
     */
    static int iterations(Problem problem, Pilot pilot) {
        double paths = pilot.linear().variance() / (problem.tolerance() * problem.tolerance());

        double automatic = problem.driver() == null ? Math.max(50, Math.min(2000, 0.16 * Math.sqrt(paths))) : 3000;
        return (int) Settings.orAuto(problem.settings().network().iterations(), automatic);
    }

    /** Whether the settings describe a network or name what trains it, or a driver needs one. */
    static boolean isAskedToTrain(Problem problem) {
        return problem.driver() != null
                || problem.settings().engine() == Engine.DL4J
                || !problem.settings().network().equals(USUAL_NETWORK);
    }

    /** Whether a network would save more paths than its training takes. */
    static boolean trainingPays(Problem problem, Pilot pilot) {
        return pilot.linear().variance()
                > (problem.contract().jumps() ? TRAINING_PAYS_AT_BARRIERS : TRAINING_PAYS)
                        * problem.tolerance()
                        * problem.tolerance();
    }

    /**
     * A rule's loss, which varies with the seed, grows as the variance over the paths. It is kept to a fraction
     * of the price's standard error. Where there are few dates the least number is higher, since each decision matters more,
     * even in a tail that few paths reach.
     */
    static long fitPaths(Problem problem, Settings.Regression regression, double variance, double error) {
        return Settings.orAuto(
                regression.fitPaths(),
                fitPaths(problem.contract().stoppableEvents().length, variance / Math.max(error, 1e-12)));
    }

    /** For so many dates, and a path's variance over the price's standard error. */
    public static double fitPaths(int dates, double varianceOverError) {
        return (double) Sampling.SOBOL.atLeast(
                Math.max(Math.min(16_384, 65_536.0 / dates), Math.min(1 << 18, varianceOverError / 1e-3)));
    }

    /** Below this variance of a path's value, about the least number of Sobol' points meets the tolerance. */
    static double negligibleVariance(Problem problem) {
        return 3 * problem.settings().minPaths() * problem.tolerance() * problem.tolerance();
    }

    /** The error that the steps of a pilot and of training are chosen for. A hedge learnt on rough steps biases nothing. */
    static double roughError(Problem problem) {
        return Math.max(
                problem.tolerance(),
                20e-4 * problem.contract().scale() / problem.contract().unit());
    }

    /** Sobol' points pay only where independent paths would need more than the least number, and each scrambling needs a block. */
    static Sampling sampling(Problem problem, double variance) {
        long fewest = problem.settings().minPaths();
        return variance > fewest * problem.tolerance() * problem.tolerance() && fewest >= Sampling.ROUND
                ? Sampling.SOBOL
                : Sampling.INDEPENDENT;
    }

    static boolean takesManySteps(Problem problem) {
        return problem.model().needsSteps()
                || problem.model().movesRates()
                || !problem.contract().extremes().isEmpty()
                || problem.contract().events().stream().anyMatch(Event::routine);
    }
}
