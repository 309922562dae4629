/** DL4J: the second training engine, and the format of saved networks. Nothing here is loaded unless it is asked for. */
@Internal
@NullMarked
package backstep.job.dl4j;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
