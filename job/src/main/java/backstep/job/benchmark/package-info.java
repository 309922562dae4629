/** The tests of Liang, Xu and Li (2020), beside the figures that they printed and independently checked values. */
@Internal
@NullMarked
package backstep.job.benchmark;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
