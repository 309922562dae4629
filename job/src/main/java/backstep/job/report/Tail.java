package backstep.job.report;

import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The losses of the book over its scenarios, each of which counts once. A loss is positive.
 *
 * @param valueAtRisk the least loss among the worst 1% of them
 * @param valueAtRisk975 the same for the worst 2.5%
 * @param shortfall the mean loss of those 2.5%
 */
public record Tail(
        String method,
        String currency,
        int scenarios,
        double valueAtRisk,
        double valueAtRisk975,
        double shortfall,
        String worst,
        double worstLoss) {
    static List<Tail> of(List<Tally> tallies) {
        return tallies.stream()
                .filter(tally -> tally.table().equals(Tally.SCENARIO))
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
        double share = count / 40.0;
        double sum = IntStream.range(0, count)
                .mapToDouble(i ->
                        Math.max(0, Math.min(1, share - i)) * changes.get(i).value())
                .sum();
        Tally worst = changes.get(0);
        return new Tail(
                worst.method(),
                worst.currency(),
                count,
                -changes.get((count - 1) / 100).value(),
                -changes.get((count - 1) / 40).value(),
                -sum / share,
                worst.name(),
                -worst.value());
    }
}
