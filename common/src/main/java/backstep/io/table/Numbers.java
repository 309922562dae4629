package backstep.io.table;

import backstep.settings.Settings;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How a file writes numbers.
 *
 * @param decimal what settles a number such as 1,000; automatic where nothing in the file does
 * @param commas whether a plain decimal comma is believed. Among decimal points, in a file split by commas, 1,2 is more
 *     likely a list.
 * @param points whether 1.000 may be read as 1 when nothing settles it
 */
public record Numbers(Settings.Decimal decimal, boolean commas, boolean points) implements Serializable {
    public static final Numbers PLAIN = new Numbers(Settings.Decimal.POINT, false, true);

    private static final int LONGEST = 60;
    private static final Pattern SIMPLE = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,3})?");
    private static final Pattern EITHER = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern WITH_POINT =
            Pattern.compile("[+-]?(\\d*|[1-9]\\d{0,2}(,\\d{2,3})*,\\d{3})(\\.\\d*)?([eE][+-]?\\d{1,3})?");
    private static final Pattern WITH_COMMA =
            Pattern.compile("[+-]?(\\d*|[1-9]\\d{0,2}(\\.\\d{3})+)(,\\d*)?([eE][+-]?\\d{1,3})?");
    /** Spaces and apostrophes between groups of three digits. */
    private static final Pattern GROUPING = Pattern.compile("(?<=\\d)[\\p{Zs}'\\x{2019}](?=\\d{3}(?!\\d))");

    private static final Pattern DECORATION = Pattern.compile("^([+-]?)\\p{Sc}\\p{Zs}?|\\p{Zs}?(\\p{Sc}|%|(?i:bps?))$");

    /**
     * The setting decides only what the file does not, since one setting serves all of a run's files. Lists are left out of
     * the evidence: a spreadsheet takes them for text, and keeps their decimal points.
     */
    static Numbers detect(Stream<String> cells, char delimiter, Settings.Decimal setting) {
        Map<Settings.Decimal, Long> votes = cells.filter(cell -> cell.length() <= LONGEST)
                .map(Sheet::narrow)
                .filter(cell -> cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0)
                .collect(Collectors.groupingBy(cell -> style(bare(cell)), Collectors.counting()));
        long points = votes.getOrDefault(Settings.Decimal.POINT, 0L);
        long commas = votes.getOrDefault(Settings.Decimal.COMMA, 0L);
        Settings.Decimal settled =
                (points > 0) == (commas > 0) ? setting : points > 0 ? Settings.Decimal.POINT : Settings.Decimal.COMMA;
        return new Numbers(
                settled,
                delimiter != ',' || commas > points || settled == Settings.Decimal.COMMA,
                delimiter == ',' ? commas <= points : delimiter != ';' && commas == 0);
    }

    /** The style for the items of one list: their own, where any of them shows it. */
    Numbers within(List<String> items) {
        List<Settings.Decimal> shown = items.stream()
                .filter(item -> item.length() <= LONGEST)
                .map(item -> style(bare(item)))
                .filter(style -> style != Settings.Decimal.AUTO)
                .distinct()
                .toList();
        return shown.size() == 1 ? new Numbers(shown.get(0), commas, points) : this;
    }

    /** Whether the text is in percent or in basis points. */
    public static boolean isShare(String text) {
        return decimalPlaces(text) > 0;
    }

    private static int decimalPlaces(String text) {
        String narrow = Sheet.narrow(text).toLowerCase(Locale.ROOT);
        String unsigned =
                narrow.endsWith(")") || narrow.endsWith("-") ? narrow.substring(0, narrow.length() - 1) : narrow;
        return unsigned.endsWith("%") ? 2 : unsigned.endsWith("bp") || unsigned.endsWith("bps") ? 4 : 0;
    }

    /** A finite number. A percentage is divided by 100, and basis points by 10,000, exactly. */
    public double parse(String text) {
        if (text.length() > LONGEST) {
            throw notANumber(text);
        }
        String bare = bare(text);
        Settings.Decimal style = style(bare);
        if (EITHER.matcher(bare).matches()) {
            style = decimal == Settings.Decimal.AUTO && points && bare.contains(".") ? Settings.Decimal.POINT : decimal;
            if (style == Settings.Decimal.AUTO) {
                throw new Refusal(
                        Words.quote(text)
                                + " is ambiguous, since its mark could be decimal or part thousands: set input.decimal to point or comma");
            }
        } else if (style == Settings.Decimal.COMMA && !commas) {
            throw new Refusal(Words.quote(text)
                    + " has a decimal comma among decimal points: write a list with |, or set input.decimal to comma");
        }
        String plain = style == Settings.Decimal.COMMA
                ? bare.replace(".", "").replace(',', '.')
                : style == Settings.Decimal.POINT ? bare.replace(",", "") : bare;
        if (!SIMPLE.matcher(plain).matches()) {
            throw notANumber(text);
        }
        double value =
                new BigDecimal(plain).scaleByPowerOfTen(-decimalPlaces(text)).doubleValue();
        if (Math.abs(value) > 1e30) {
            throw new Refusal(Words.quote(text) + " is past the limit of 1e30");
        }
        return value;
    }

    /** The one style in which the text is a number, if there is just one. */
    private static Settings.Decimal style(String bare) {
        if (bare.indexOf('.') < 0 && bare.indexOf(',') < 0) {
            return Settings.Decimal.AUTO;
        }
        boolean point = WITH_POINT.matcher(bare).matches();
        return point == WITH_COMMA.matcher(bare).matches()
                ? Settings.Decimal.AUTO
                : point ? Settings.Decimal.POINT : Settings.Decimal.COMMA;
    }

    private static String bare(String written) {
        String text = Sheet.narrow(written);
        if (text.length() > 1 && text.indexOf('-') == text.length() - 1) {
            // Some booking systems put the minus sign last.
            return bare("-" + text.substring(0, text.length() - 1));
        }
        if (text.chars().allMatch(c -> c >= '+' && c <= '9')) {
            return text;
        }
        String signed = text.startsWith("(") && text.endsWith(")")
                ? "-" + text.substring(1, text.length() - 1)
                : text.replace((char) 0x2212, '-');
        return GROUPING.matcher(DECORATION.matcher(signed).replaceAll("$1")).replaceAll("");
    }

    private static Refusal notANumber(String text) {
        return new Refusal(Words.quote(text) + " is not a finite number");
    }
}
