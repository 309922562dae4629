package backstep.exposure;

import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Event;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The swaps that a swaption's paths have entered, which live on after it. It serves one thread. */
final class EnteredSwaps {
    private final Kernels k;

    /** By date: the swaps of the events before it, latest last. Those that have become the same are one. */
    private final List<List<Group>> groups = new ArrayList<>();

    private final float[] share = Rows.row();

    /** As of the latest {@link #add}: the value of the swap that could be entered last, or zero. */
    final float[] latest = Rows.row();

    private record Group(SwapValues swap, List<Integer> events) {}

    EnteredSwaps(Contract contract, Model model, double[] dates, SetPaths paths, Kernels kernels) {
        k = kernels;
        List<Event> events = contract.entered(0).isEmpty() ? List.of() : contract.events();
        List<SwapValues> swaps = events.stream()
                .map(event -> new SwapValues(contract.entered(event.years()), model, dates, paths, kernels))
                .toList();
        for (int date = 0; date < dates.length; date++) {
            Map<List<Double>, Group> byHolding = new LinkedHashMap<>();
            for (int event = 0; event < events.size() && events.get(event).years() < dates[date] - Time.SAME; event++) {
                SwapValues swap = swaps.get(event);
                byHolding
                        .computeIfAbsent(swap.left(date), absent -> new Group(swap, new ArrayList<>()))
                        .events
                        .add(event);
            }
            groups.add(List.copyOf(byHolding.values()));
        }
    }

    /** Adds a multiple of their discounted value on a date, given by event the paths that entered there. */
    void add(float[] value, double multiple, int date, float[][] entered) {
        Rows.fill(latest, 0);
        for (Group group : groups.get(date)) {
            group.swap.value(latest, date);
            Rows.fill(share, 0);
            group.events.forEach(event -> k.combine(share, 1, share, multiple, entered[event]));
            k.mulAdd(value, share, latest, value);
        }
    }
}
