package backstep.job.portfolio;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.io.table.Dates;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class PlanTest {
    private static final Row ROW = Row.of("trades.csv", Map.of(), Numbers.PLAIN, Dates.PLAIN);

    @Property(tries = 100, seed = "7")
    void everyItemIsPlannedOnceAndTasksAreBalanced(
            @ForAll @Size(max = 200) List<@DoubleRange(min = 0.01, max = 100) Double> costs,
            @ForAll @IntRange(max = 40) int partitions) {
        List<Item> items = IntStream.range(0, costs.size())
                .mapToObj(i -> new Item(i, ROW, Method.BDNN, costs.get(i), 5))
                .toList();
        Plan plan = Plan.of(items, 8, partitions, Duration.ofSeconds(5));
        List<Item> small = plan.partitions().stream().flatMap(List::stream).toList();
        assertThat(Stream.concat(plan.spread().stream(), small.stream())).containsExactlyInAnyOrderElementsOf(items);
        assertThat(plan.spread()).allMatch(item -> item.seconds() > 5);
        assertThat(plan.partitions().stream().map(task -> task.get(0).seconds()).toList())
                .isSortedAccordingTo(Comparator.reverseOrder());
        double lightest =
                plan.partitions().stream().mapToDouble(Plan::seconds).min().orElse(0);
        assertThat(plan.partitions())
                .allMatch(task -> Plan.seconds(task) - task.get(task.size() - 1).seconds() <= lightest + 1e-9);
    }

    @Test
    void oneLargeTradeIsSpreadButThousandsOfThemAreNot() {
        List<Item> items = IntStream.range(0, 2000)
                .mapToObj(i -> new Item(i, ROW, Method.LSMC, 60, 8))
                .toList();
        assertThat(Plan.of(items.subList(0, 1), 8, 0, Duration.ofSeconds(5)).spread())
                .hasSize(1);
        assertThat(Plan.of(items, 8, 0, Duration.ofSeconds(5)).spread()).isEmpty();
    }
}
