package backstep.product;

import backstep.market.Market;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * A row of the book.
 *
 * @param currency empty for the market's only one
 * @param issuer empty for none
 */
public record Trade(String id, double quantity, String currency, String issuer, double borrowSpread, Terms terms)
        implements Serializable {
    public Trade with(Terms other) {
        return new Trade(id, quantity, currency, issuer, borrowSpread, other);
    }

    /** Refuses levels that the market contradicts, and returns a remark on each thing that is doubtful. */
    public List<String> review(Market market) {
        return Stream.concat(
                        terms.review(market).stream(),
                        terms.maturity().isPast()
                                ? Stream.empty()
                                : terms.calendar().doubts(terms.maturity().date()).stream())
                .toList();
    }
}
