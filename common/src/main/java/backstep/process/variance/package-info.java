/** Finite differences in the spot and its variance, and the leverage function that they fit. */
@NullMarked
package backstep.process.variance;

import org.jspecify.annotations.NullMarked;
