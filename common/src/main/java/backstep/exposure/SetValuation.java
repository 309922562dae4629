package backstep.exposure;

import backstep.market.Time;
import backstep.math.kernel.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Values some trades of a netting set on its common paths. It serves one thread. */
public final class SetValuation {
    private static final int INNER_PATHS = 32;
    private static final int SHARED_BLOCKS = SetPlan.SHARED_PATHS / Rows.LANES;
    private static final double MOST_KEPT_BYTES = 64e6;

    private final SetPlan plan;
    private final List<Position> positions;

    /** By block and then by position: its fitted values on the first paths, which spare {@link #shares} a simulation. */
    private final List<float[][]> kept = new ArrayList<>();

    public SetValuation(SetPlan plan, List<Position> positions) {
        this.plan = plan;
        this.positions = positions;
    }

    private SetPaths paths() {
        Set<String> names = new TreeSet<>();
        double last = 0;
        for (Position position : positions) {
            last = Math.max(last, position.future().outline().end());
            names.addAll(position.future().outline().assets().keySet());
        }
        return new SetPaths(
                plan.market(),
                names,
                last,
                positions.get(0).problem().settings().engine().kernels());
    }

    /** Each up to its last payment. */
    private List<TradeValues> values(SetPaths common, boolean hedged) {
        return positions.stream()
                .map(position -> new TradeValues(
                        position,
                        common,
                        Arrays.stream(plan.times())
                                .filter(time ->
                                        time <= position.future().outline().end() + Time.SAME)
                                .toArray(),
                        hedged))
                .toList();
    }

    /** With {@code sharesNext}, it keeps what {@link #shares} needs. */
    public SetSums sums(boolean sharesNext) {
        SetSums sums = SetSums.empty(plan.times().length, "");
        if (positions.isEmpty() || plan.times().length == 0) {
            return sums;
        }
        SetPaths common = paths();
        List<TradeValues> all = values(common, true);
        Set<Integer> reported = plan.dates().stream()
                .filter(plan::lives)
                .map(date -> plan.place(date.years()))
                .collect(Collectors.toSet());
        boolean keeps = sharesNext
                && all.stream().mapToDouble(values -> values.fitted.length).sum() * SetPlan.SHARED_PATHS * Float.BYTES
                        <= MOST_KEPT_BYTES;
        int paths = plan.paths();
        double quantum = plan.quantum();
        for (int block = 0; block < paths / Rows.LANES; block++) {
            common.draw(block);
            for (TradeValues values : all) {
                values.simulate(block, (forward, date) -> {});
                SetSums.add(sums.fitted(), values.fitted, time -> true, block, paths, quantum);
                SetSums.add(sums.realised(), values.realised, reported::contains, block, paths, quantum);
                SetSums.add(sums.rivalled(), values.rivalled, time -> true, block, paths, quantum);
                if (keeps && block < SHARED_BLOCKS) {
                    kept.add(Stream.of(values.fitted).map(float[]::clone).toArray(float[][]::new));
                }
                if (plan.bounded() && block < SetPlan.NESTED_PATHS / Rows.LANES) {
                    values.simulateNested(block, INNER_PATHS);
                    SetSums.add(sums.nested(), values.realised, time -> true, block, SetPlan.NESTED_PATHS, quantum);
                }
            }
        }
        return sums;
    }

    /** By position and then by adjustment: its share before any remainder, but for today's part. */
    public double[][] shares(ShareWeights weights) {
        double[][] shares = new double[positions.size()][2];
        for (int i = 0; i < kept.size(); i++) {
            weights.add(shares[i % shares.length], kept.get(i), i / shares.length);
        }
        if (!kept.isEmpty() || positions.isEmpty() || plan.times().length == 0) {
            return shares;
        }
        SetPaths common = paths();
        List<TradeValues> all = values(common, false);
        for (int block = 0; block < SHARED_BLOCKS; block++) {
            common.draw(block);
            for (int i = 0; i < shares.length; i++) {
                all.get(i).simulate(block, (forward, date) -> {});
                weights.add(shares[i], all.get(i).fitted, block);
            }
        }
        return shares;
    }
}
