package backstep.process;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.util.FastMath;

/** Turns one start's chances of ending below some thresholds into the move of y at even values of a standard normal. */
final class Quantiles {
    /** The normal's values reach this far each way. */
    static final double FURTHEST = 5.5;

    /** Beyond this the chances are too small to trust, and the move goes on as a line. */
    private static final double TRUSTED = 3.8;

    private static final double LEAST_CHANCE = 1e-9;

    final double spacing;
    private final double[] weights;

    Quantiles(int cells) {
        spacing = 2 * FURTHEST / cells;
        weights = IntStream.rangeClosed(0, cells)
                .mapToDouble(i -> FastMath.exp(-normal(i) * normal(i) / 2))
                .toArray();
        double total = Arrays.stream(weights).sum();
        Arrays.setAll(weights, i -> weights[i] / total);
    }

    private double normal(int index) {
        return index * spacing - FURTHEST;
    }

    double[] of(TransitionLaw law, int node) {
        double[] scores = new double[law.end(node) - law.first(node)];
        double[] levels = new double[scores.length];
        int count = 0;
        for (int i = law.first(node); i < law.end(node) && (count < 2 || scores[count - 2] < TRUSTED); i++) {
            double chance = Math.max(LEAST_CHANCE, Math.min(1 - LEAST_CHANCE, law.below[node][i]));
            count = chance < 1e-7 ? 0 : count;
            double score = Math.sqrt(2) * Erf.erfInv(2 * chance - 1);
            scores[count] = count == 0 ? score : Math.max(score, scores[count - 1] + 1e-6);
            levels[count++] = law.thresholds[i] - law.nodes[node];
        }
        double[] slopes = slopes(scores, levels, count);
        double[] moves = new double[weights.length];
        int edge = (int) Math.ceil((FURTHEST - TRUSTED) / spacing);
        int last = moves.length - 1;
        for (int i = edge, cell = 0; i <= last - edge; i++) {
            while (cell < count - 2 && scores[cell + 1] < normal(i)) {
                cell++;
            }
            moves[i] = count < 2 ? normal(i) : between(scores, levels, slopes, cell, normal(i));
        }
        for (int i = edge - 1; i >= 0; i--) {
            moves[i] = 2 * moves[i + 1] - moves[i + 2];
            moves[last - i] = 2 * moves[last - i - 1] - moves[last - i - 2];
        }
        match(moves, law.variances[node]);
        return moves;
    }

    /** By a cubic that cannot fall. */
    private static double between(double[] scores, double[] levels, double[] slopes, int cell, double score) {
        double width = scores[cell + 1] - scores[cell];
        double rise = levels[cell + 1] - levels[cell];
        double given = (score - scores[cell]) / width;
        double t = given < 0 ? 0 : given > 1 ? 1 : given;
        double start = width * slopes[cell];
        double end = width * slopes[cell + 1];
        return levels[cell] + t * (rise + (1 - t) * ((1 - t) * (start - rise) - t * (end - rise)));
    }

    /** Of the levels in the scores: a parabola's through each three, and a line's at the ends. */
    private static double[] slopes(double[] scores, double[] levels, int count) {
        double[] slopes = new double[count];
        for (int at = 1; at < count; at++) {
            double right = scores[at] - scores[at - 1];
            double left = at == 1 ? 0 : scores[at - 1] - scores[at - 2];
            double after = (levels[at] - levels[at - 1]) / right;
            double before = at == 1 ? after : slopes[at - 1];
            double parabola = (before * right + after * left) / (left + right);
            slopes[at - 1] = Math.min(parabola, 3 * (before < after ? before : after));
            slopes[at] = after;
        }
        return slopes;
    }

    /** Stretches and shifts the moves, so that exp(y) keeps its mean, and y loses half of the expected variance as it must. */
    private void match(double[] moves, double variance) {
        for (int round = 0; round < 8; round++) {
            double mean = 0;
            double growth = 0;
            double tilted = 0;
            double level = FastMath.exp(moves[0]);
            for (int i = 0; i < moves.length; i++) {
                level *= i == 0 ? 1 : exp(moves[i] - moves[i - 1]);
                mean += weights[i] * moves[i];
                growth += weights[i] * level;
                tilted += weights[i] * level * moves[i];
            }
            double stretch = Math.sqrt(variance / 2 / Math.max(FastMath.log(growth) - mean, 1e-30));
            double shift = -FastMath.log(growth) - (stretch - 1) * tilted / growth;
            for (int i = 0; i < moves.length; i++) {
                moves[i] = stretch * moves[i] + shift;
            }
            if (Math.abs(stretch - 1) < 2e-3) {
                return;
            }
        }
    }

    private static double exp(double x) {
        return Math.abs(x) > 0.15
                ? FastMath.exp(x)
                : 1 + x * (1 + x * (0.5 + x * (1 / 6.0 + x * (1 / 24.0 + x * (1 / 120.0 + x / 720)))));
    }
}
