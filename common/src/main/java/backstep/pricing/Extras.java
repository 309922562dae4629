package backstep.pricing;

import backstep.market.Scenario;
import java.io.Serializable;
import java.util.List;

/** The outputs that are wanted beside the price. */
public record Extras(boolean bounds, boolean greeks, List<Scenario> scenarios, boolean network)
        implements Serializable {
    public static final Extras NONE = new Extras(false, false, List.of(), false);
}
