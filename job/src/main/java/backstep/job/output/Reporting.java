package backstep.job.output;

import static java.util.Objects.requireNonNull;

import backstep.market.ExchangeRate;
import backstep.market.Market;
import backstep.market.Pair;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Converts into the currency that a book is reported in.
 *
 * @param previous the night before, if the run explains its values
 */
public record Reporting(
        String currency, Market today, @Nullable Market previous, Map<String, Scenario> scenarios)
        implements Serializable {
    public static Reporting of(String currency, Market today, @Nullable Market previous, List<Scenario> scenarios) {
        return new Reporting(
                currency,
                today,
                previous,
                scenarios.stream().collect(Collectors.toMap(Scenario::name, scenario -> scenario)));
    }

    /** Empty where the market has no sound rate. */
    Optional<ExchangeRate> rate(@Nullable String from) {
        return rate(today, from);
    }

    Optional<ExchangeRate> previousRate(String from) {
        return previous == null ? Optional.empty() : rate(previous, from);
    }

    private Optional<ExchangeRate> rate(Market market, @Nullable String from) {
        try {
            return Optional.ofNullable(from).map(own -> market.currencies().rate(new Pair(own, currency)));
        } catch (Refusal none) {
            return Optional.empty();
        }
    }

    /** Empty where the scenario takes a rate to zero. */
    Optional<Double> under(String scenario, ExchangeRate rate) {
        try {
            ExchangeRate moved = rate;
            for (Shift shift : requireNonNull(scenarios.get(scenario)).shifts()) {
                moved = moved.shifted(shift);
            }
            return Optional.of(moved.value());
        } catch (Refusal impossible) {
            return Optional.empty();
        }
    }
}
