package backstep.market;

import java.io.Serializable;

/** Two currencies. The pair's rate is the price of one foreign unit, in the domestic currency. */
public record Pair(String foreign, String domestic) implements Serializable {
    public String name() {
        return foreign + domestic;
    }

    public Pair inverse() {
        return new Pair(domestic, foreign);
    }
}
