/**
 * Backstep's Java API, which needs no Spark. It is the only package that stays the same between releases. Trades and
 * markets are built from the columns of the input tables, and are checked just as files are.
 */
@NullMarked
package backstep.api;

import org.jspecify.annotations.NullMarked;
