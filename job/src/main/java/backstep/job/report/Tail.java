package backstep.job.report;

import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The losses of the book over its scenarios, each of which counts once. A loss is positive, and is null where the tail would hold less than
 * one scenario. A ladder's are not among them.
 *
 * @param valueAtRisk the least loss among the worst 1% of them
 * @param valueAtRisk975 the same for the worst 2.5%
 * @param shortfall the mean loss of those 2.5%
 */
public record Tail(
        String method,
        String currency,
        int scenarios,
        @Nullable Double valueAtRisk,
        @Nullable Double valueAtRisk975,
        @Nullable Double shortfall,
        String worst,
        double worstLoss) {
    private static final int FOR_99 = 100;
    private static final int FOR_975 = 40;

    static List<Tail> of(List<Tally> tallies) {
        return tallies.stream()
                .filter(tally -> tally.table().equals(Figure.SCENARIO))
                .collect(Collectors.groupingBy(
                        tally -> tally.method() + " " + tally.currency(), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(group -> ofSorted(group.stream()
                        .sorted(Comparator.comparingDouble(Tally::value))
                        .toList()))
                .toList();
    }

    private static Tail ofSorted(List<Tally> changes) {
        int count = changes.size();
        double share = (double) count / FOR_975;
        double sum = IntStream.range(0, count)
                .mapToDouble(i ->
                        Math.max(0, Math.min(1, share - i)) * changes.get(i).value())
                .sum();
        Tally worst = changes.get(0);
        return new Tail(
                worst.method(),
                worst.currency(),
                count,
                count < FOR_99 ? null : -changes.get((count - 1) / FOR_99).value(),
                count < FOR_975 ? null : -changes.get((count - 1) / FOR_975).value(),
                count < FOR_975 ? null : -sum / share,
                worst.name(),
                -worst.value());
    }
}
