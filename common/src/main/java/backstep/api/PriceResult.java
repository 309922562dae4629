package backstep.api;

import backstep.math.sampling.Estimate;
import backstep.pricing.PricingResult;
import backstep.risk.Bounds;
import backstep.risk.Greek;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A row of the prices table, with its Greeks. Amounts are for one unit of the trade. */
public final class PriceResult {
    private final PricingResult priced;

    private final @Nullable Estimate solution;

    /** A row of the cash flows table. The time is in years. */
    public record Flow(double time, LocalDate date, double expected, double presentValue) {}

    /** A Greek's part at one pillar or expiry. */
    public record Bucket(double time, LocalDate date, double value, double standardError) {}

    /** A row of the scenarios table. The error is that of the change. */
    public record Change(String scenario, double price, double change, double standardError) {}

    PriceResult(PricingResult priced, @Nullable Estimate solution) {
        this.priced = priced;
        this.solution = solution;
    }

    /** {@code ok}, {@code expired} or {@code failed}. */
    public String status() {
        return Words.lower(priced.status());
    }

    /** Why it failed or expired, or what a reader of the price should know. It may be empty. */
    public String message() {
        return priced.message();
    }

    /** The price. For a failed trade it throws {@link IllegalStateException} with the cause. */
    public double price() {
        return estimate().value();
    }

    public double standardError() {
        return estimate().error();
    }

    public long paths() {
        return priced.paths();
    }

    /** With {@link #upperBound}, a 95% interval for the true price, where bounds were asked for and could be had. */
    public OptionalDouble lowerBound() {
        return Stream.ofNullable(priced.bounds()).mapToDouble(Bounds::lower).findFirst();
    }

    public OptionalDouble upperBound() {
        return Stream.ofNullable(priced.bounds()).mapToDouble(Bounds::upper).findFirst();
    }

    /**
     * A Greek by its name in the greeks table, such as {@code greek("delta", "ACME")}. Theta has no factor, and a
     * correlation has two.
     */
    public OptionalDouble greek(String name, String... factors) {
        return find(name, factors).mapToDouble(Greek::value).findFirst();
    }

    public OptionalDouble greekError(String name, String... factors) {
        return find(name, factors).mapToDouble(Greek::error).findFirst();
    }

    /** The dated buckets of {@code vega_bucket} or {@code rho_bucket} for one name, in order. */
    public List<Bucket> buckets(String name, String factor) {
        return find(name, factor)
                .flatMap(greek -> Stream.ofNullable(greek.time())
                        .map(time -> new Bucket(time.years(), time.date(), greek.value(), greek.error())))
                .toList();
    }

    /** In order of payment. Their present values add up to the price. */
    public List<Flow> cashFlows() {
        return priced.cashFlows().stream()
                .map(flow -> new Flow(flow.time().years(), flow.time().date(), flow.expected(), flow.presentValue()))
                .toList();
    }

    /** In the order in which they were given. The {@link #message} names any that the trade had to leave out. */
    public List<Change> scenarios() {
        return priced.scenarios().stream()
                .map(one -> new Change(one.scenario(), one.price(), one.change(), one.error()))
                .toList();
    }

    /** What {@link Backstep#solve} found. */
    public OptionalDouble solvedValue() {
        return Stream.ofNullable(solution).mapToDouble(Estimate::value).findFirst();
    }

    public OptionalDouble solvedError() {
        return Stream.ofNullable(solution).mapToDouble(Estimate::error).findFirst();
    }

    private Stream<Greek> find(String name, String... factors) {
        List<String> wanted = Stream.of(factors).sorted().toList();
        return priced.greeks().stream()
                .filter(greek -> Words.lower(greek.type()).equals(name))
                .filter(greek -> Stream.of(greek.factor(), greek.factor2())
                        .filter(factor -> !factor.isEmpty())
                        .sorted()
                        .toList()
                        .equals(wanted));
    }

    private Estimate estimate() {
        Estimate price = priced.price();
        if (price == null) {
            throw new IllegalStateException(priced.message());
        }
        return price;
    }

    @Override
    public String toString() {
        String value =
                priced.price() == null ? "" : " " + Words.number(price()) + " +- " + Words.number(standardError(), 2);
        return status() + value + (message().isEmpty() ? "" : " (" + message() + ")");
    }
}
