package backstep.process.rates;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A rate's model on some times, which include its knots. Threads share it.
 *
 * @param drifts by step: what its first factor's normal is shifted by, under the measure of another currency
 */
public record RateProcess(RateModel model, double[] times, List<RateStep> steps, double[] drifts) {
    public static RateProcess of(RateModel model, double[] times, double[] drifts) {
        return new RateProcess(
                model,
                times,
                IntStream.range(1, times.length)
                        .mapToObj(i -> model.step(times[0], times[i - 1], times[i]))
                        .toList(),
                drifts);
    }
}
