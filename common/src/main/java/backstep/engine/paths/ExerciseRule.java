package backstep.engine.paths;

import backstep.product.Contract;
import java.io.Serializable;
import java.util.stream.Stream;

/**
 * When the right to stop is used.
 *
 * @param coefficients by event: the regression's weights, and a zero bias. With none, nobody stops at that event.
 */
public record ExerciseRule(float[][] coefficients) implements Serializable {
    public static ExerciseRule never(Contract contract) {
        return new ExerciseRule(new float[contract.events().size()][0]);
    }

    /** With no weights, nobody stops at the event. */
    public ExerciseRule with(int event, double[] fitted) {
        float[][] all = coefficients.clone();
        all[event] = new float[fitted.length == 0 ? 0 : fitted.length + 1];
        for (int i = 0; i < fitted.length; i++) {
            all[event][i] = (float) fitted[i];
        }
        return new ExerciseRule(all);
    }

    /** Plus a multiple of the difference between two others on the same basis, at the events where all three have weights. */
    public ExerciseRule plus(double multiple, ExerciseRule to, ExerciseRule from) {
        float[][] all = Stream.of(coefficients).map(float[]::clone).toArray(float[][]::new);
        for (int event = 0; event < all.length; event++) {
            if (to.coefficients[event].length > 0 && from.coefficients[event].length > 0) {
                for (int i = 0; i < all[event].length; i++) {
                    all[event][i] += (float) (multiple * (to.coefficients[event][i] - from.coefficients[event][i]));
                }
            }
        }
        return new ExerciseRule(all);
    }
}
