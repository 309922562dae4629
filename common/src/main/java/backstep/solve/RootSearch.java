package backstep.solve;

import static java.util.Objects.requireNonNull;

import backstep.support.Words;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/** Looks for where a price meets its target, near a guess and in few trials. The price need not be monotone, nor exist everywhere. */
final class RootSearch {
    private static final int MOST_TRIALS = 60;

    /** Trials on one side of the guess, each of which may reach this many times as far as those so far span. */
    private static final int MOST_A_SIDE = 10;

    private static final double GROWTH = 4;
    private static final double CLOSING = 0.7;

    /** The price less its target, at each value that was tried. */
    private final NavigableMap<Double, Double> misses = new TreeMap<>();

    private final DoubleFunction<OptionalDouble> miss;
    private final double guess;
    private final Side down = new Side(-1);
    private final Side up = new Side(1);
    private double width = Double.POSITIVE_INFINITY;
    private int slow;

    private final class Side {
        final int sign;
        int trials;

        /** The nearest value that has no price. */
        double wall;

        Side(int sign) {
            this.sign = sign;
            wall = sign * Double.POSITIVE_INFINITY;
        }

        Map.Entry<Double, Double> end() {
            return sign > 0 ? misses.lastEntry() : misses.firstEntry();
        }

        /** How far beyond its end a line through its last two trials meets the target. It is negative if that lies behind. */
        double ahead() {
            Map.Entry<Double, Double> inner =
                    sign > 0 ? misses.lowerEntry(end().getKey()) : misses.higherEntry(end().getKey());
            double distance = inner == null ? -1 : sign * (secant(inner, end()) - end().getKey());
            return Double.isFinite(distance) ? distance : -1;
        }

        void extend() {
            double from = end().getKey();
            double missed = Math.abs(end().getValue());
            double most = misses.size() > 1
                    ? GROWTH * (misses.lastKey() - misses.firstKey())
                    : from == 0 ? 0.01 : 0.1 * Math.abs(from);
            double next = from + sign * (ahead() > 0 ? Math.min(ahead(), GROWTH * most) : most);
            // Many numbers end at zero, so that is tried before anything beyond it.
            next = from * next < 0 ? 0 : next;
            next = sign * (next - wall) >= 0 ? (from + wall) / 2 : next;
            wall = attempt(next) ? wall : next;
            // A curve that bends away is closed in on from one side, and those trials do not count.
            trials += Math.abs(end().getValue()) < CLOSING * missed ? 0 : 1;
        }
    }

    /** {@code miss} is empty where a value has no price. The guess has one. */
    RootSearch(DoubleFunction<OptionalDouble> miss, double guess, double missAtGuess) {
        this.miss = miss;
        this.guess = guess;
        misses.put(guess, missAtGuess);
    }

    private boolean attempt(double value) {
        OptionalDouble found = miss.apply(value);
        found.ifPresent(amount -> misses.put(value, amount));
        return found.isPresent();
    }

    private static double secant(Map.Entry<Double, Double> a, Map.Entry<Double, Double> b) {
        return a.getKey() - a.getValue() * (b.getKey() - a.getKey()) / (b.getValue() - a.getValue());
    }

    private List<Map.Entry<Double, Double>> nearest() {
        return misses.entrySet().stream()
                .sorted(Comparator.comparingDouble(trial -> Math.abs(trial.getValue())))
                .toList();
    }

    /** A value whose miss is within the precision. */
    OptionalDouble root(double precision) {
        for (int trial = 0; trial < MOST_TRIALS; trial++) {
            Map.Entry<Double, Double> best = nearest().get(0);
            if (Math.abs(best.getValue()) <= precision) {
                return OptionalDouble.of(best.getKey());
            }
            if (!bracket().map(this::narrow).orElseGet(this::widen)) {
                break;
            }
        }
        Map.Entry<Double, Double> best = nearest().get(0);
        // A rough price moves in steps, as single paths cross a barrier.
        return bracket().isPresent() && Math.abs(best.getValue()) <= GROWTH * precision
                ? OptionalDouble.of(best.getKey())
                : OptionalDouble.empty();
    }
    /** The lower of the two neighbouring trials nearest to the guess that miss on different sides. */
    Optional<Double> bracket() {
        return misses.headMap(misses.lastKey()).keySet().stream()
                .filter(low -> requireNonNull(misses.get(low))
                                * requireNonNull(misses.higherEntry(low)).getValue()
                        < 0)
                .min(Comparator.comparingDouble(low -> Math.abs(low - guess)));
    }

    private boolean narrow(double low) {
        double high = requireNonNull(misses.higherKey(low));
        double next = secant(nearest().get(0), nearest().get(1));
        // A line is passed over once it has twice failed to halve the bracket.
        slow = high - low > width / 2 ? slow + 1 : 0;
        width = slow == 0 ? high - low : width;
        return high - low > 1e-12 * Math.abs(high)
                && attempt(slow < 3 && next > low && next < high ? next : (low + high) / 2);
    }

    private boolean widen() {
        Optional<Side> side = Stream.of(up, down)
                .filter(own -> own.trials < MOST_A_SIDE)
                .min(Comparator.<Side, Boolean>comparing(own -> own.ahead() <= 0)
                        .thenComparingInt(own -> own.trials));
        side.ifPresent(Side::extend);
        return side.isPresent();
    }

    /** The price's slope at a root, over a move that changes it by about so much. It is zero where the price does not move. */
    double slope(double root, double change) {
        double base = requireNonNull(misses.get(root));
        if (misses.size() == 1) {
            up.extend();
        }
        if (misses.size() == 1) {
            down.extend();
        }
        for (int again = 0; misses.size() > 1; again++) {
            Map.Entry<Double, Double> other = misses.entrySet().stream()
                    .filter(trial -> trial.getKey() != root)
                    .min(Comparator.comparingDouble(
                            trial -> Math.abs(StrictMath.log(Math.abs(trial.getValue() - base) / change))))
                    .orElseThrow();
            double moved = Math.abs(other.getValue() - base);
            boolean apt = moved > change / GROWTH && moved < change * GROWTH;
            if (apt || moved == 0 || again == 2 || !attempt(root + (other.getKey() - root) * change / moved)) {
                return (other.getValue() - base) / (other.getKey() - root);
            }
        }
        return 0;
    }

    /** What was tried, for a price whose target is as given. */
    String describe(double target) {
        DoubleSummaryStatistics prices =
                misses.values().stream().mapToDouble(amount -> amount + target).summaryStatistics();
        return "values from " + Words.number(misses.firstKey(), 4) + " to " + Words.number(misses.lastKey(), 4)
                + " were tried, and gave prices from " + Words.number(prices.getMin(), 4) + " to "
                + Words.number(prices.getMax(), 4);
    }
}
