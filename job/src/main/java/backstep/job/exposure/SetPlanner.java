package backstep.job.exposure;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import backstep.exposure.DefaultRisk;
import backstep.exposure.NettingSet;
import backstep.exposure.SetExposure;
import backstep.exposure.SetPlan;
import backstep.job.output.Result;
import backstep.market.Market;
import backstep.market.Pair;
import backstep.market.RateRows;
import backstep.math.sampling.Estimate;
import backstep.pricing.Status;
import backstep.support.Attempt;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The driver's part for one netting set: whether it can have an exposure, how it is simulated, and its rows at the end. */
final class SetPlanner {
    private static final int NAMED_FAULTS = 3;

    private final NettingSet set;
    private final List<Result.Price> prices;
    private final int methods;
    private final List<String> faults;
    private final List<String> remarks;

    /** By place: what a trade's value gains under the set's models of the rates, in the reporting currency. */
    private final Map<Integer, Double> gains = new TreeMap<>();

    /** {@code prices} are by item, and each trade has so many. */
    SetPlanner(NettingSet set, List<Result.Price> prices, int methods) {
        this.set = set;
        this.prices = prices;
        this.methods = methods;
        faults = new ArrayList<>(set.faults());
        remarks = new ArrayList<>(set.remarks());
        rows().filter(Result.Price::failed)
                .forEach(row -> faults.add("the trade " + Words.quote(row.tradeId()) + " failed: " + row.message()));
    }

    private Stream<Result.Price> rows() {
        return set.trades().stream().map(this::row);
    }

    private Result.Price row(int place) {
        return prices.get(place * methods);
    }

    void fail(int place, String cause) {
        faults.add("the trade " + Words.quote(row(place).tradeId()) + " has no future values: " + cause);
    }

    /** Takes by place what each price gains under the set's models, in the trade's currency. */
    void reprice(Map<Integer, Double> gaps, Market market, String reporting) {
        // A currency with no rate fails the set when it is planned.
        gaps.forEach((place, gap) -> gains.put(
                place,
                gap
                        * requireNonNull(row(place).quantity())
                        * Attempt.of(
                                () -> market.currencies()
                                        .rate(new Pair(requireNonNull(row(place).currency()), reporting))
                                        .value(),
                                refusal -> 0.0)));
        if (!gains.isEmpty()) {
            remarks.add("its value is under one Hull-White model for each currency, which adds " + Words.number(gain())
                    + " to that of its trades in prices/");
        }
    }

    private double gain() {
        return gains.values().stream().mapToDouble(Double::doubleValue).sum();
    }

    /** The places of those that are live. */
    List<Integer> liveTrades() {
        return set.trades().stream()
                .filter(place -> row(place).status().equals(Words.lower(Status.OK)))
                .toList();
    }

    /** Empty for a set that has failed. */
    Optional<Batch.Planned> plan(
            int index, List<Integer> batches, Supplier<SetPlan> planning, Market market, String ownName) {
        if (!faults.isEmpty()) {
            return Optional.empty();
        }
        return Attempt.of(
                () -> {
                    SetPlan plan = planning.get();
                    Stream.concat(plan.market().conversions().keySet().stream(), Stream.of(plan.reporting()))
                            .distinct()
                            .filter(currency -> set.ratesUntil() > 0 && !new RateRows(market, currency).hasHullWhite())
                            .forEach(currency -> remarks.add("the rate of " + Words.quote(currency)
                                    + " stays frozen, since it has no hull_white row"));
                    DefaultRisk theirs = risk(set.counterparty(), "cva", market);
                    if (set.counterparty().isEmpty()) {
                        remarks.add("no cva: its trades name no counterparty");
                    }
                    return Optional.of(new Batch.Planned(
                            index, plan, set.ratesUntil(), value(), theirs, risk(ownName, "dva", market), batches));
                },
                refusal -> {
                    faults.add(refusal.reason());
                    return Optional.empty();
                });
    }

    private @Nullable DefaultRisk risk(String name, String adjustment, Market market) {
        try {
            return name.isEmpty() ? null : DefaultRisk.of(name, market);
        } catch (Refusal refusal) {
            remarks.add("no " + adjustment + ": " + refusal.reason());
            return null;
        }
    }

    private static double valueOf(Result.Price row) {
        return requireNonNullElse(row.reportingValue(), 0.0);
    }

    /** Trades of equal terms have one price and one error, which counts on their net value. */
    private Estimate value() {
        Map<List<Double>, Double> byPrice = rows().filter(row -> requireNonNullElse(row.price(), 0.0) != 0)
                .collect(Collectors.groupingBy(
                        row -> List.of(requireNonNull(row.price()), requireNonNull(row.stdError())),
                        LinkedHashMap::new,
                        Collectors.summingDouble(SetPlanner::valueOf)));
        return byPrice.entrySet().stream()
                .map(net -> new Estimate(
                        net.getValue(),
                        net.getValue() * net.getKey().get(1) / net.getKey().get(0)))
                .reduce(new Estimate(gain(), 0), (sum, part) -> sum.minus(part.times(-1)));
    }

    /** {@code later} is by place in the book: a trade's shares from the dates after today. */
    SetResult result(Batch.@Nullable Profiled profiled, Map<Integer, double[]> later) {
        SetExposure exposure = profiled == null ? null : profiled.exposure();
        if (exposure == null) {
            Optional.ofNullable(profiled).ifPresent(failed -> faults.add(failed.fault()));
            return new SetResult(
                    set.name(),
                    set.counterparty(),
                    String.join("; ", faults.subList(0, Math.min(faults.size(), NAMED_FAULTS)))
                            + (faults.size() > NAMED_FAULTS
                                    ? "; and " + Words.count(faults.size() - (long) NAMED_FAULTS) + " more"
                                    : ""),
                    null,
                    null,
                    set.trades().stream()
                            .map(place -> new SetResult.Share(
                                    place * methods, row(place).tradeId(), null, null))
                            .toList());
        }
        remarks.addAll(exposure.remarks());
        List<Integer> live = liveTrades();
        Map<Integer, Double> cva = shares(exposure, 0, exposure.cva(), live, later);
        Map<Integer, Double> dva = shares(exposure, 1, exposure.dva(), live, later);
        return new SetResult(
                set.name(),
                set.counterparty(),
                String.join("; ", remarks),
                value().value(),
                exposure,
                set.trades().stream()
                        .map(place -> new SetResult.Share(
                                place * methods, row(place).tradeId(), cva.get(place), dva.get(place)))
                        .toList());
    }

    /** By place; none without a total. */
    private Map<Integer, Double> shares(
            SetExposure exposure,
            int side,
            @Nullable Estimate total,
            List<Integer> live,
            Map<Integer, double[]> later) {
        Map<Integer, Double> shares = new HashMap<>();
        if (total != null) {
            double[] found = exposure.weights()
                    .completed(
                            side,
                            live.stream()
                                    .mapToDouble(place -> valueOf(row(place)) + gains.getOrDefault(place, 0.0))
                                    .toArray(),
                            live.stream()
                                    .mapToDouble(place -> later.getOrDefault(place, new double[2])[side])
                                    .toArray(),
                            total.value());
            set.trades().forEach(place -> shares.put(place, 0.0));
            IntStream.range(0, found.length).forEach(i -> shares.put(live.get(i), found[i]));
        }
        return shares;
    }
}
