package backstep.process;

import static java.util.Objects.requireNonNull;

import backstep.market.Correlations;
import backstep.market.Factor;
import backstep.market.Market;
import backstep.market.Shift;
import backstep.process.rates.HullWhite;
import backstep.process.rates.OwnVolatility;
import backstep.process.rates.Rate;
import backstep.process.rates.RateModel;
import backstep.process.rates.RateProcess;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rates that move under a trade. The first is that of its own currency.
 *
 * @param joint of the assets' Brownian motions and then the rates'
 */
public record MovingRates(List<Leg> legs, Correlation joint) implements Serializable {
    /**
     * One currency.
     *
     * @param correlations with the trade's assets, its pairs and its other currencies
     * @param pair the currency's against the trade's, or null for the trade's own
     */
    public record Leg(Rate rate, Map<Factor, Double> correlations, Asset.@Nullable Quanto pair)
            implements Serializable {
        double with(String name) {
            return correlations.entrySet().stream()
                    .filter(entry -> entry.getKey().name().equals(name))
                    .mapToDouble(Map.Entry::getValue)
                    .findFirst()
                    .orElse(0);
        }

        /** A wildcard does not reach a rate. */
        private boolean isCorrelatedBy(Shift shift) {
            return !shift.name().equals(Shift.ALL)
                    && !shift.name2().equals(Shift.ALL)
                    && correlations.keySet().stream()
                            .anyMatch(other -> other.correlationSign(Factor.of(rate.currency()), shift) != 0);
        }

        private Leg shifted(Shift shift) {
            Map<Factor, Double> moved = new LinkedHashMap<>(correlations);
            if (isCorrelatedBy(shift)) {
                moved.replaceAll(
                        (other, value) -> Correlation.shifted(value, other, Factor.of(rate.currency()), shift));
            }
            return new Leg(rate.shifted(shift), moved, pair);
        }
    }

    static MovingRates of(List<Rate> rates, Model model, Market market) {
        String own = model.currency();
        List<Factor> others = Stream.of(
                        model.assets().stream().map(Asset::factor),
                        model.assets().stream()
                                .flatMap(asset -> Stream.ofNullable(asset.quanto()))
                                .map(Asset.Quanto::factor),
                        rates.stream().skip(1).map(rate -> market.currencies().factor(rate.currency() + own)),
                        rates.stream().map(rate -> Factor.of(rate.currency())))
                .flatMap(some -> some)
                .toList();
        List<Leg> legs = new ArrayList<>();
        for (Rate rate : rates) {
            Map<Factor, Double> correlations = new LinkedHashMap<>();
            others.forEach(other -> correlations.put(other, new Correlations(market).withRate(other, rate.currency())));
            Factor pair = market.currencies().factor(rate.currency() + own);
            legs.add(new Leg(
                    rate,
                    correlations,
                    legs.isEmpty()
                            ? null
                            : new Asset.Quanto(
                                    pair, market.volatility(pair.name()), requireNonNull(correlations.get(pair)))));
        }
        return of(legs, model.names(), model.correlation());
    }

    private static MovingRates of(List<Leg> legs, List<String> assets, Correlation ofAssets) {
        int n = assets.size();
        int size = n + legs.stream().mapToInt(leg -> leg.rate.model().factors()).sum();
        double[][] matrix = new double[size][size];
        for (int i = 0; i < size; i++) {
            matrix[i][i] = 1;
            // Only a lone rate has several factors, and they are independent.
            for (int j = 0; j < i && i < n + legs.size(); j++) {
                matrix[i][j] = i < n
                        ? ofAssets.matrix()[i][j]
                        : legs.get(i - n)
                                .with(
                                        j < n
                                                ? assets.get(j)
                                                : legs.get(j - n).rate.currency());
                matrix[j][i] = matrix[i][j];
            }
        }
        try {
            return new MovingRates(List.copyOf(legs), Correlation.of(matrix, ofAssets.mayRepair()));
        } catch (Refusal refusal) {
            throw new Refusal(
                    "underlyings",
                    "with the rate of " + Words.quote(legs.get(0).rate.currency()) + ", " + refusal.reason());
        }
    }

    /** That of the trade's own currency. */
    public Rate own() {
        return legs.get(0).rate;
    }

    /** The name of a rate's Brownian motion. */
    public static String motion(String currency, int factor) {
        return "rate " + (factor + 1) + " of " + currency;
    }

    Stream<String> motions() {
        return legs.stream()
                .flatMap(leg -> IntStream.range(0, leg.rate.model().factors())
                        .mapToObj(factor -> motion(leg.rate.currency(), factor)));
    }

    public Stream<RateModel> models() {
        return legs.stream().map(leg -> leg.rate.model());
    }

    boolean isMovedBy(Shift shift) {
        return legs.stream().anyMatch(leg -> leg.rate.isMovedBy(shift) || leg.isCorrelatedBy(shift));
    }

    /** With the assets' correlation as the shift leaves it. */
    MovingRates shifted(Shift shift, List<String> assets, Correlation ofAssets) {
        return of(legs.stream().map(leg -> leg.shifted(shift)).toList(), assets, ofAssets);
    }

    /** 1 where an asset grows at a leg's rate, -1 where it yields that, and else 0. */
    int sign(Asset asset, int leg) {
        return sign(asset.currency(), asset.foreignCurrency().orElse(""), leg);
    }

    private int sign(String domestic, String foreign, int leg) {
        Rate rate = legs.get(leg).rate;
        return rate.isFrozen()
                ? 0
                : rate.currency().equals(domestic) ? 1 : rate.currency().equals(foreign) ? -1 : 0;
    }

    OwnVolatility volatility(Model model, int index) {
        Asset asset = model.assets().get(index);
        return volatility(
                asset.currency(), asset.foreignCurrency().orElse(""), leg -> joint.matrix()[index][model.size() + leg]);
    }

    private OwnVolatility volatility(String domestic, String foreign, IntToDoubleFunction correlation) {
        int[] felt = IntStream.range(0, legs.size())
                .filter(leg -> sign(domestic, foreign, leg) != 0)
                .toArray();
        return new OwnVolatility(
                Arrays.stream(felt)
                        .mapToObj(leg -> new OwnVolatility.Pull(
                                (HullWhite) legs.get(leg).rate.model(),
                                sign(domestic, foreign, leg),
                                correlation.applyAsDouble(leg)))
                        .toList(),
                felt.length < 2
                        ? 0
                        : legs.get(felt[0]).with(legs.get(felt[1]).rate.currency()));
    }

    /** By step: what the trade's measure shifts the normal of a foreign asset or rate by. */
    double[] drifts(Asset.Quanto quanto, String foreign, double[] times) {
        if (quanto.correlation() == 0) {
            return new double[times.length - 1];
        }
        double[] deviations = volatility(
                        own().currency(), foreign, leg -> legs.get(leg).with(quanto.pair()))
                .of(quanto.volatility().variance(time -> 1), times)
                .deviations();
        return Arrays.stream(deviations)
                .map(deviation -> -quanto.correlation() * deviation)
                .toArray();
    }

    List<RateProcess> on(double[] times) {
        return legs.stream()
                .map(leg -> RateProcess.of(
                        leg.rate.model(),
                        times,
                        leg.pair == null ? new double[times.length - 1] : drifts(leg.pair, leg.rate.currency(), times)))
                .toList();
    }
}
