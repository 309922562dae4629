package backstep.explain;

import backstep.math.sampling.Estimate;
import java.util.EnumMap;
import java.util.Map;

/**
 * One trade's change in value, by cause.
 *
 * @param changes every cause, or none where the change is not known
 * @param remark why they are missing or merged, or empty
 */
public record Explanation(Map<Cause, Estimate> changes, String remark) {
    public static final String NONE = "no explain: ";

    public static Explanation none(String reason) {
        return new Explanation(Map.of(), NONE + reason);
    }

    /** Causes that are not given changed nothing. */
    static Explanation of(Map<Cause, Estimate> given, String remark) {
        Map<Cause, Estimate> changes = new EnumMap<>(Cause.class);
        for (Cause cause : Cause.values()) {
            changes.put(cause, given.getOrDefault(cause, new Estimate(0, 0)).plus(0));
        }
        return new Explanation(changes, remark);
    }
}
