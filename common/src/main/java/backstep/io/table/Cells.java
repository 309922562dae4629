package backstep.io.table;

import backstep.market.Time;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.time.LocalDate;
import java.time.Period;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads one row's cells as typed values. A bad cell is noted and reading goes on, so that one pass finds them all. */
public final class Cells {
    private static final Pattern TENOR = Pattern.compile("(\\d{1,5}Y)?(\\d{1,5}M)?(\\d{1,5}W)?(\\d{1,5}D)?");
    private static final Set<String> YES = Set.of("true", "yes", "y", "t", "1", "wahr", "vrai", "ja", "oui");
    private static final Set<String> NO = Set.of("false", "no", "n", "f", "0", "falsch", "faux", "nein", "non");
    private static final LocalDate SERIAL_ZERO = LocalDate.of(1899, 12, 30);

    private final Row row;
    private final LocalDate asOf;
    private final List<Fault> faults = new ArrayList<>();
    private final Set<String> read = new HashSet<>();
    private final boolean legible;
    private Numbers numbers;

    public Cells(Row row, LocalDate asOf) {
        this.row = row;
        this.asOf = asOf;
        numbers = row.layout().numbers();
        Fault damage = row.damage();
        // Damage to the row as a whole may have shifted its cells, so faults in them would mislead.
        legible = damage == null || !damage.column().isEmpty();
        if (damage != null) {
            faults.add(damage);
        }
    }

    public LocalDate asOf() {
        return asOf;
    }

    public List<Fault> faults() {
        return faults;
    }

    public boolean isSound() {
        return faults.isEmpty();
    }

    public void fault(String column, String cause) {
        if (legible) {
            faults.add(new Fault(row.place(), column, cause));
        }
    }

    public boolean has(String column) {
        return !row.text(column).isEmpty();
    }

    /** The cell's value, or the fallback where it is empty or bad. */
    public <T> T optional(String column, Function<String, T> parse, T fallback) {
        read.add(column);
        String text = row.text(column);
        if (text.isEmpty()) {
            return fallback;
        }
        try {
            if (text.length() > Limits.CELL_CHARACTERS) {
                throw new Refusal("is longer than the limit of " + Words.count(Limits.CELL_CHARACTERS) + " characters");
            }
            return parse.apply(text);
        } catch (Refusal refusal) {
            fault(column, refusal.reason());
            return fallback;
        }
    }

    /** Like {@link #optional}, but an empty cell is a fault. The stand-in only lets reading go on. */
    public <T> T required(String column, Function<String, T> parse, T standIn) {
        if (!has(column)) {
            fault(column, "is required");
        }
        return optional(column, parse, standIn);
    }

    /** Notes a fault for each filled cell that nothing has read. */
    public void refuseUnread(String user) {
        row.filled().keySet().stream()
                .filter(column -> !read.contains(column))
                .forEach(column -> fault(column, user + " does not use this column: leave it empty"));
    }

    public <T> List<T> list(String text, int limit, Function<String, T> parse) {
        List<String> items =
                Stream.of(text.split("[|\\x{FF5C}]", -1)).map(Sheet::trim).toList();
        if (items.size() > limit) {
            throw new Refusal("has " + Words.count(items.size()) + " items, past the limit of " + Words.count(limit));
        }
        if (items.contains("")) {
            throw new Refusal(Words.quote(text) + " has an empty item");
        }
        numbers = items.size() > 1 ? numbers.within(items) : numbers;
        try {
            return items.stream().map(parse).toList();
        } finally {
            numbers = row.layout().numbers();
        }
    }

    public double number(String text) {
        return numbers.parse(text);
    }

    /** A number, where true is 1 and false is 0. */
    public double numberOrFlag(String text) {
        String word = Sheet.narrow(text).toLowerCase(Locale.ROOT);
        return YES.contains(word) ? 1 : NO.contains(word) ? 0 : number(text);
    }

    /** An amount of money, which a percentage cannot be. */
    public double price(String text) {
        if (Numbers.isShare(text)) {
            throw new Refusal(Words.quote(text) + " is a percentage, but this is a price");
        }
        return number(text);
    }

    /** A price above zero. */
    public double positive(String text) {
        double value = price(text);
        if (value < 1e-30) {
            throw new Refusal(Words.quote(text) + " must be above zero");
        }
        return value;
    }

    /** A fraction, no less than {@code least}. Past {@code plausible} it must carry a percent sign to be believed. */
    public double fraction(String text, double least, double plausible) {
        double value = number(text);
        if (value < least) {
            throw new Refusal(Words.quote(text) + " must be at least " + Words.number(least));
        }
        if (Math.abs(value) > plausible && !Numbers.isShare(text)) {
            throw new Refusal(Words.quote(text) + " would mean " + Words.number(100 * value) + "%: for "
                    + Words.number(value) + "% write " + Words.number(value / 100) + " or " + Words.number(value)
                    + "%, and if the larger is meant write it with a percent sign");
        }
        if (Math.abs(value) > 100) {
            throw new Refusal(Words.quote(text) + " is past the limit of 10,000%");
        }
        return value;
    }

    public boolean flag(String text) {
        String word = Sheet.narrow(text).toLowerCase(Locale.ROOT);
        if (Character.isDigit(word.charAt(0))) {
            // A column of numbers may hold 1 as 1.0, 1E+00 or 100%.
            word = Words.number(number(text), 17);
        }
        if (!YES.contains(word) && !NO.contains(word)) {
            throw new Refusal(Words.quote(text) + " is neither true nor false");
        }
        return YES.contains(word);
    }

    /** A date, a tenor or a number of years. */
    public Time time(String text) {
        Time time = row.layout()
                .dates()
                .parse(text)
                .or(() -> tenor(text).map(asOf::plus))
                .map(date -> Time.of(asOf, date))
                .orElseGet(() -> years(text));
        if (Math.abs(time.years()) > Limits.YEARS + 1) {
            throw new Refusal(
                    Words.quote(text) + " is past the limit of " + Limits.YEARS + " years from the valuation date");
        }
        return time;
    }

    private Time years(String text) {
        if (!Sheet.narrow(text).matches("[-+]?[\\d.,]+([eE][-+]?\\d+)?")) {
            throw new Refusal(Words.quote(text) + " is not a date, a tenor such as 3M, or a number of years");
        }
        double years = number(text);
        if (years > 20_000 && years < 80_000) {
            throw new Refusal(Words.quote(text) + " looks like a spreadsheet's date serial: if "
                    + SERIAL_ZERO.plusDays((long) years) + " is meant, format the cell as a date");
        }
        if (Math.abs(years) > Limits.YEARS) {
            throw new Refusal(
                    Words.quote(text) + " is past the limit of " + Limits.YEARS + " years from the valuation date");
        }
        return Time.of(asOf, years);
    }

    /** A period such as 3M or 1Y6M. */
    public static Optional<Period> tenor(String text) {
        String upper = Sheet.narrow(text)
                .toUpperCase(Locale.ROOT)
                .replace((char) 0xA0, ' ')
                .replace(" ", "");
        return !upper.isEmpty() && TENOR.matcher(upper).matches()
                ? Optional.of(Period.parse("P" + upper))
                : Optional.empty();
    }
}
