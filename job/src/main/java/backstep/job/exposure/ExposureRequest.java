package backstep.job.exposure;

import backstep.engine.solver.Method;
import backstep.exposure.ExposureDates;
import backstep.exposure.FutureValues;
import backstep.exposure.NettingSet;
import backstep.market.Time;
import backstep.pricing.Pricer;
import backstep.pricing.Solved;
import backstep.product.Trade;
import backstep.support.Refusal;
import backstep.support.Unusable;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The exposures that are asked of a book.
 *
 * @param setOf by place in the book: that of its set, or -1
 * @param ownName empty for no DVA
 */
public record ExposureRequest(List<NettingSet> sets, int[] setOf, ExposureDates dates, String ownName)
        implements Serializable {
    public static ExposureRequest of(List<NettingSet> sets, int trades, ExposureDates dates, String ownName) {
        int[] setOf = new int[trades];
        Arrays.fill(setOf, -1);
        IntStream.range(0, sets.size()).forEach(set -> sets.get(set).trades().forEach(trade -> setOf[trade] = set));
        return new ExposureRequest(sets, setOf, dates, ownName);
    }

    /** For the trade at a place in the book, unless it is in no sound set. */
    public Optional<FutureValues> learn(int place, Trade trade, Solved solved, Method method, Pricer pricer) {
        return Optional.of(setOf[place])
                .filter(set -> set >= 0)
                .map(sets::get)
                .filter(set -> set.faults().isEmpty())
                .map(set -> FutureValues.of(trade, solved, method, pricer, set, dates));
    }

    /** The dates up to a book's last payment. */
    public List<Time> datesUpTo(double end) {
        try {
            return dates.upTo(end);
        } catch (Refusal refusal) {
            throw new Unusable("--dates: " + refusal.reason(), refusal);
        }
    }

    /** As a run records them. */
    public Map<String, String> options() {
        return Map.of("own-name", ownName, "dates", dates.text());
    }
}
