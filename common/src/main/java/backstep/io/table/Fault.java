package backstep.io.table;

import backstep.support.Refusal;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A problem in an input, and where it is.
 *
 * @param place the file and line
 * @param column empty where the whole row is meant
 */
public record Fault(String place, String column, String cause) implements Serializable {
    public static Fault of(String place, Refusal refusal) {
        return new Fault(place, refusal.column(), refusal.reason());
    }

    public static String join(List<Fault> faults) {
        return faults.stream().map(Fault::toString).collect(Collectors.joining("; "));
    }

    @Override
    public String toString() {
        return place + (column.isEmpty() ? "" : ", column " + column) + ": " + cause;
    }
}
