package backstep.api;

import backstep.math.sampling.Estimate;
import backstep.pricing.PricingResult;
import backstep.risk.Bounds;
import backstep.risk.Greek;
import backstep.support.Words;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** A row of the prices table, with its Greeks. Amounts are for one unit of the trade. */
public final class PriceResult {
    private final PricingResult priced;

    PriceResult(PricingResult priced) {
        this.priced = priced;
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
