package backstep.engine.solver;

import backstep.math.sampling.Chunks;
import backstep.settings.Settings;

/** How much work a trade gets at each stage, from its tolerance and its pilot. None of it depends on a clock. */
final class Budget {
    private Budget() {}

    /** The curved instruments hedge well on a coarse grid. A driver is integrated on the grid, and needs a fine one. */
    static int steps(Problem problem) {
        double automatic = problem.driver() == null
                ? 8
                : Math.max(100, 25 * problem.contract().horizon());
        return (int) Settings.orAuto(problem.settings().network().steps(), automatic);
    }

    /**
     * The variance left falls roughly as 1 / iterations, so the sum of training and valuation is least near the root of
     * the paths that valuation would need without training. Under a driver the network's error is a bias: train long.
     */
    static int iterations(Problem problem, Pilot pilot) {
        double paths = pilot.hedgedVariance() / (problem.tolerance() * problem.tolerance());
        double automatic = problem.driver() == null ? Math.max(50, Math.min(2000, 0.25 * Math.sqrt(paths))) : 3000;
        return (int) Settings.orAuto(problem.settings().network().iterations(), automatic);
    }

    /**
     * A rule's loss grows as the variance over the paths, and is kept to a fraction of the tolerance. Where there are few
     * dates the least number is higher, since each decision matters more, even in a tail that few paths reach.
     */
    static long fitPaths(Problem problem, Settings.Regression regression, double variance) {
        double least =
                Math.max(16_384, Math.min(65_536, 262_144.0 / problem.contract().stoppableEvents().length));
        double paths = variance / (problem.tolerance() * 2e-4);
        return Settings.orAuto(regression.fitPaths(), (double)
                Chunks.roundUp(Math.max(least, Math.min(1 << 20, paths))));
    }
}
