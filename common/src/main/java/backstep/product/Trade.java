package backstep.product;

import java.io.Serializable;

/**
 * A row of the book.
 *
 * @param currency empty for the market's only one
 * @param issuer empty for none
 */
public record Trade(String id, double quantity, String currency, String issuer, double borrowSpread, Terms terms)
        implements Serializable {}
