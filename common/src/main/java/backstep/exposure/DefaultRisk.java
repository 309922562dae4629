package backstep.exposure;

import backstep.market.Curve;
import backstep.market.Market;
import backstep.market.Time;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** A name that may default: the rate at which it does, and the share of an exposure that is then lost. */
public record DefaultRisk(Curve intensity, double loss) implements Serializable {
    /** It refuses a name with no sound spread. */
    public static DefaultRisk of(String name, Market market) {
        return new DefaultRisk(market.defaultIntensity(name), market.lossGivenDefault(name));
    }

    /** By date: what a unit of discounted exposure there adds to the adjustment. Each interval takes the mean of its two ends. */
    double[] rates(List<Time> dates) {
        double[] survival = dates.stream()
                .mapToDouble(date -> intensity.discount(0, date.years()))
                .toArray();
        return IntStream.range(0, survival.length)
                .mapToDouble(
                        i -> loss * (survival[Math.max(i - 1, 0)] - survival[Math.min(i + 1, survival.length - 1)]) / 2)
                .toArray();
    }
}
