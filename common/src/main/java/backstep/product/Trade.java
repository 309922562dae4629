package backstep.product;

import java.io.Serializable;

/**
 * A row of the book.
 *
 * @param currency empty for the market's only one
 */
public record Trade(String id, double quantity, String currency, double borrowSpread, Terms terms)
        implements Serializable {}
