package backstep.support;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;

/** Pieces of messages. */
public final class Words {
    private static final int LONGEST_QUOTE = 60;

    private Words() {}

    /** Six significant digits, without an exponent at ordinary sizes. */
    public static String number(double value) {
        return number(value, 6);
    }

    public static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal rounded =
                BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
        return Math.abs(value) < 1e-7 || Math.abs(value) > 1e15 ? rounded.toString() : rounded.toPlainString();
    }

    public static String count(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    /** Such as "1 trade" or "2 trades". */
    public static String counted(long count, String thing) {
        return count(count) + " " + thing + (count == 1 ? "" : "s");
    }

    /** A user's text in quotes, cut short and with no control characters. */
    public static String quote(String text) {
        return "'" + printable(text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text) + "'";
    }

    /** Text that cannot move a terminal's cursor. */
    public static String printable(String text) {
        return text.replaceAll("\\p{Cc}", " ");
    }

    public static String lower(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /** The constant that {@code text} names, in any case. */
    public static <E extends Enum<E>> E choice(Class<E> type, String text) {
        List<E> constants = List.of(type.getEnumConstants());
        List<String> names = constants.stream().map(Words::lower).toList();
        int found = names.indexOf(
                text.strip().toLowerCase(Locale.ROOT).replace(' ', '_').replace('-', '_'));
        if (found < 0) {
            throw new Refusal(quote(text) + " is not one of " + String.join(", ", names) + Spelling.hint(text, names));
        }
        return constants.get(found);
    }
}
