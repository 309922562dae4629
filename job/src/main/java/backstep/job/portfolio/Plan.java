package backstep.job.portfolio;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How the work is split.
 *
 * @param spread trades that are too large for one task, longest first
 * @param partitions the rest, in tasks of about equal cost, with the longest tasks and trades first
 */
public record Plan(List<Item> spread, List<List<Item>> partitions) {
    private static final int TASKS_A_CORE = 24;
    private static final double TASK_SECONDS = 20;

    /** {@code partitions} is zero to choose their number. */
    public static Plan of(List<Item> items, int cores, int partitions, Duration spreadAbove) {
        double total = seconds(items);
        double share = cores > 1 ? total / cores : Double.POSITIVE_INFINITY;
        Map<Boolean, List<Item>> byLarge = items.stream()
                .sorted(Comparator.comparingDouble(Item::seconds).reversed())
                .collect(Collectors.partitioningBy(item -> item.isLarge(spreadAbove, share)));
        List<Item> small = byLarge.getOrDefault(false, List.of());
        int count = Math.min(
                small.size(), partitions > 0 ? partitions : (int) Math.max(TASKS_A_CORE * cores, total / TASK_SECONDS));
        List<List<Item>> tasks =
                Stream.<List<Item>>generate(ArrayList::new).limit(count).toList();
        double[] loads = new double[count];
        Queue<Integer> lightest = new PriorityQueue<>(
                Comparator.<Integer>comparingDouble(task -> loads[task]).thenComparingInt(task -> task));
        IntStream.range(0, count).forEach(lightest::add);
        for (Item item : small) {
            int task = lightest.remove();
            tasks.get(task).add(item);
            loads[task] += item.seconds();
            lightest.add(task);
        }
        return new Plan(byLarge.getOrDefault(true, List.of()), tasks);
    }

    static double seconds(List<Item> items) {
        return items.stream().mapToDouble(Item::seconds).sum();
    }
}
