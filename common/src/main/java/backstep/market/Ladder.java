package backstep.market;

import backstep.support.Words;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * A grid of scenarios, which move every spot and every volatility together.
 *
 * @param spots relative, and rising
 * @param vols absolute, and rising
 */
public record Ladder(List<Double> spots, List<Double> vols) implements Serializable {
    public static final Ladder NONE = new Ladder(List.of(), List.of());

    /** For each volatility in turn, every spot. */
    public List<Scenario> scenarios() {
        return vols.stream()
                .flatMap(vol -> spots.stream()
                        .map(spot -> new Scenario(
                                "spot " + percent(spot) + " vol " + percent(vol),
                                Stream.of(
                                                new Shift(Kind.SPOT, Shift.ALL, Shift.ALL, spot, true),
                                                Shift.absolute(Kind.VOL, Shift.ALL, vol))
                                        .filter(shift -> shift.size() != 0)
                                        .toList())))
                .toList();
    }

    private static String percent(double share) {
        return (share > 0 ? "+" : "") + Words.number(100 * share, 12) + "%";
    }
}
