package backstep.engine.paths;

import backstep.product.Contract;
import java.io.Serializable;

/**
 * When the right to stop is used.
 *
 * @param coefficients by event: the regression's weights, and a zero bias. With none, nobody stops at that event.
 */
public record ExerciseRule(float[][] coefficients) implements Serializable {
    public static ExerciseRule never(Contract contract) {
        return new ExerciseRule(new float[contract.events().size()][0]);
    }

    public ExerciseRule with(int event, double[] fitted) {
        float[][] all = coefficients.clone();
        all[event] = new float[fitted.length + 1];
        for (int i = 0; i < fitted.length; i++) {
            all[event][i] = (float) fitted[i];
        }
        return new ExerciseRule(all);
    }
}
