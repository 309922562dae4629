package backstep.market;

import backstep.support.Refusal;
import backstep.support.Words;
import java.util.List;
import java.util.stream.Stream;

/** Finds a correlation among a market's rows. That of a pair's inverse has the other sign. */
public record Correlations(Market market) {
    /** The two names' own quote, else one name's default against {@code *}, else the market's default. */
    public double between(Factor a, Factor b) {
        if (a.inverse().equals(b.name()) || a.name().equals(b.name())) {
            return a.name().equals(b.name()) ? 1 : -1;
        }
        Factor all = Factor.of(Shift.ALL);
        List<Found> found = find(a, b).toList();
        if (found.isEmpty()) {
            found = Stream.concat(
                            find(a, all).map(one -> one.times(b.sign(Shift.ALL))),
                            find(b, all).map(one -> one.times(a.sign(Shift.ALL))))
                    .toList();
            if (found.size() > 1 && found.get(0).value() != found.get(1).value()) {
                throw new Refusal(
                        "underlyings",
                        "the defaults at " + found.get(0).place() + " and "
                                + found.get(1).place() + " disagree on the correlation of " + names(a, b));
            }
        }
        if (found.isEmpty()) {
            found = find(all, all)
                    .map(one -> one.times(a.sign(Shift.ALL) * b.sign(Shift.ALL)))
                    .toList();
        }
        if (found.isEmpty()) {
            throw new Refusal(
                    "underlyings",
                    market.source() + " has no correlation of " + names(a, b) + ", and no default (*,*)");
        }
        return found.get(0).value();
    }

    /** With a currency's short rate. It is zero where no row names the two, whatever the defaults. */
    public double withRate(Factor name, String currency) {
        return name.name().equals(currency)
                ? 1
                : find(name, Factor.of(currency)).mapToDouble(Found::value).sum();
    }

    private record Found(double value, String place) {
        Found times(int sign) {
            return new Found(sign * value + 0.0, place);
        }
    }

    /** The first row that names the two, either way round. */
    private Stream<Found> find(Factor a, Factor b) {
        for (String first : ways(a)) {
            for (String second : ways(b)) {
                for (Quote quote : market.find(Market.Key.pair(first, second))) {
                    return Stream.of(new Found(quote.value(), quote.place())
                            .times(first.equals(a.name()) == second.equals(b.name()) ? 1 : -1));
                }
            }
        }
        return Stream.empty();
    }

    private static List<String> ways(Factor factor) {
        return factor.inverse().isEmpty() ? List.of(factor.name()) : List.of(factor.name(), factor.inverse());
    }

    private static String names(Factor a, Factor b) {
        return Words.quote(a.name()) + " and " + Words.quote(b.name());
    }
}
