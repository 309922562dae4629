/** Tables of text as people save them: encodings, delimiters, headers, and the spellings of numbers and dates. */
@Internal
@NullMarked
package backstep.io.table;

import backstep.support.Internal;
import org.jspecify.annotations.NullMarked;
