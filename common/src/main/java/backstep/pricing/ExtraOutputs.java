package backstep.pricing;

import backstep.market.Scenario;
import java.io.Serializable;
import java.util.List;

/** The outputs that are wanted beside the price. Buckets come with the other Greeks. */
public record ExtraOutputs(boolean bounds, boolean greeks, boolean buckets, List<Scenario> scenarios, boolean network)
        implements Serializable {
    public static final ExtraOutputs NONE = new ExtraOutputs(false, false, List.of(), false);

    public ExtraOutputs(boolean bounds, boolean greeks, List<Scenario> scenarios, boolean network) {
        this(bounds, greeks, false, scenarios, network);
    }
}
