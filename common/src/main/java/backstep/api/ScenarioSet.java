package backstep.api;

import backstep.io.table.Dates;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows of the scenarios table. It is immutable: each method returns a copy with one more shift. Shifts of one scenario apply together. */
public final class ScenarioSet {
    private final List<Map<String, String>> shifts;

    private ScenarioSet(List<Map<String, String>> shifts) {
        this.shifts = shifts;
    }

    public static ScenarioSet empty() {
        return new ScenarioSet(List.of());
    }

    /** Such as {@code relative("crash", "spot", "*", -0.2)}. */
    public ScenarioSet relative(String scenario, String kind, String name, double shift) {
        return shift(scenario, kind, name, shift, "relative", "", "");
    }

    public ScenarioSet absolute(String scenario, String kind, String name, double shift) {
        return shift(scenario, kind, name, shift, "absolute", "", "");
    }

    /** Any row of the table, with empty text for its empty cells. */
    public ScenarioSet shift(
            String scenario, String kind, String name, double shift, String unit, String pillar, String pillarStrike) {
        Map<String, String> cells = Map.of(
                "scenario",
                scenario,
                "kind",
                kind,
                "name",
                name,
                "shift",
                Double.toString(shift),
                "unit",
                unit,
                "pillar",
                pillar,
                "pillar_strike",
                pillarStrike);
        return new ScenarioSet(Stream.concat(shifts.stream(), Stream.of(cells)).toList());
    }

    List<Row> rows() {
        return IntStream.range(0, shifts.size())
                .mapToObj(i -> Row.of("shift " + (i + 1), shifts.get(i), Numbers.PLAIN, Dates.PLAIN))
                .toList();
    }
}
