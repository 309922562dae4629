package backstep.sweep;

import backstep.contract.Contract;
import java.io.Serializable;

/**
 * When the right to stop is used.
 *
 * @param coefficients by event: the regression's weights, and a zero bias. With none, nobody stops at that event.
 */
public record Rule(float[][] coefficients) implements Serializable {
    public static Rule never(Contract contract) {
        return new Rule(new float[contract.events().size()][0]);
    }

    public Rule with(int event, double[] fitted) {
        float[][] all = coefficients.clone();
        all[event] = new float[fitted.length + 1];
        for (int i = 0; i < fitted.length; i++) {
            all[event][i] = (float) fitted[i];
        }
        return new Rule(all);
    }
}
