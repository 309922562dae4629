package backstep.io.input;

import backstep.io.table.Cells;
import backstep.io.table.Sheet;
import backstep.market.Time;
import backstep.product.Calendar;
import backstep.product.Schedules;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Words;
import java.time.Period;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What every product reads alike. Underlyings and maturity are empty where their cells were bad.
 *
 * @param start today where the trade gives none
 * @param started whether the trade really starts then, so that rules count from it
 */
record CommonTerms(List<String> underlyings, Time start, boolean started, Optional<Time> maturity, Calendar calendar) {
    private static final String RULE = "every";
    private static final Pattern SKIP = Pattern.compile("(?i)skip[\\s\\xA0]*(\\d{1,6})$");
    private static final double SAME_DATE_OF_RULES = 6.5 / Time.DAYS_A_YEAR;

    /** Listed times as they were given, or a rule's. Maturity is not added to a list. */
    List<Time> schedule(Cells cells, String text) {
        if (isRule(text)) {
            Period period = rulePeriod(text);
            return maturity.map(end -> started
                            ? Schedules.from(start, period, end, calendar, cells.asOf())
                            : Schedules.after(start, period, end, calendar, cells.asOf()))
                    .map(dates -> skipped(dates, text))
                    .orElse(List.of());
        }
        List<Time> times = cells.list(text, Limits.DATES, cells::time);
        for (Time time : times) {
            if (maturity.isPresent() && time.isAfter(maturity.get())) {
                throw new Refusal(
                        time.text() + " is after maturity, " + maturity.get().text());
            }
        }
        return times;
    }

    /**
     * The same, kept on the dates of other rules in months. One such rule may count forward and another back, and so miss it by a month's odd
     * days or a roll. An issuer would then call just before a coupon, and never pay it.
     */
    List<Time> scheduleAlong(Cells cells, String text, List<Time> monthly) {
        List<Time> own = schedule(cells, text);
        return !started || !isMonthly(text)
                ? own
                : own.stream()
                        .map(date -> monthly.stream()
                                .filter(time -> Math.abs(time.years() - date.years()) < SAME_DATE_OF_RULES)
                                .findFirst()
                                .orElse(date))
                        .toList();
    }

    private static boolean isRule(String schedule) {
        return Sheet.narrow(schedule).toLowerCase(Locale.ROOT).startsWith(RULE);
    }

    /** Without the first dates that the rule skips. Only a start says which are the first. */
    private List<Time> skipped(List<Time> dates, String rule) {
        Matcher skip = SKIP.matcher(Sheet.narrow(rule));
        int count = skip.find() ? Integer.parseInt(skip.group(1)) : 0;
        if (count > 0 && !started) {
            throw new Refusal(Words.quote(rule) + " skips its first dates, so the trade needs a start_date");
        }
        if (count > 0 && count >= dates.size()) {
            throw new Refusal(Words.quote(rule) + " skips all of its " + dates.size() + " dates");
        }
        return List.copyOf(dates.subList(count, dates.size()));
    }

    private static Optional<Period> tenor(String rule) {
        return Cells.tenor(
                SKIP.matcher(Sheet.narrow(rule).substring(RULE.length())).replaceFirst(""));
    }

    private static Period rulePeriod(String rule) {
        return tenor(rule)
                .filter(tenor -> !tenor.isZero())
                .orElseThrow(() ->
                        new Refusal(Words.quote(rule) + " is not a rule such as 'every 3M' or 'every 3M skip 2'"));
    }

    static boolean isMonthly(String schedule) {
        return isRule(schedule)
                && tenor(schedule)
                        .filter(tenor -> tenor.get(ChronoUnit.DAYS) == 0)
                        .isPresent();
    }

    /** When a schedule's first period began: at the start, or else one period before its first date. One listed date shows no period. */
    Optional<Time> firstPeriodBegins(Cells cells, String text, List<Time> dates) {
        if (cells.has("start_date") || maturity.isEmpty()) {
            return Optional.of(start);
        }
        return isRule(text)
                ? Optional.of(Schedules.lastBy(start, rulePeriod(text), maturity.get(), calendar, cells.asOf()))
                : dates.size() < 2
                        ? Optional.empty()
                        : Optional.of(Schedules.before(dates.get(0), dates.get(1), cells.asOf()));
    }

    /** In order, without repeats, and ending at maturity. */
    List<Time> withMaturity(List<Time> times) {
        return Schedules.union(maturity.stream().toList(), times);
    }

    static boolean isNamed(String list) {
        return Sheet.narrow(list).indexOf('=') >= 0;
    }

    /** A list's values. Items such as {@code B=0.1} name their underlyings, and may come in any order. */
    <T> List<T> list(Cells cells, String text, int limit, Function<String, T> parse) {
        if (!isNamed(text) || underlyings.isEmpty()) {
            return cells.list(text, limit, parse);
        }
        Map<String, String> named = new HashMap<>();
        for (String item : cells.list(text, limit, item -> item)) {
            int sign = Sheet.narrow(item).lastIndexOf('=');
            String name = Sheet.trim(item.substring(0, Math.max(sign, 0)));
            if (!underlyings.contains(name)) {
                throw new Refusal(
                        Words.quote(item) + " names none of the underlyings" + Spelling.hint(name, underlyings));
            }
            if (named.put(name, item.substring(sign + 1)) != null) {
                throw new Refusal("has two values for " + Words.quote(name));
            }
        }
        List<String> ordered = underlyings.stream()
                .map(name -> Optional.ofNullable(named.get(name))
                        .orElseThrow(() -> new Refusal("has no value for " + Words.quote(name))))
                .toList();
        return cells.list(String.join("|", ordered), limit, parse);
    }

    /** One number for each underlying. */
    List<Double> byUnderlying(Cells cells, String text, Function<String, Double> parse) {
        List<Double> values = list(cells, text, Limits.UNDERLYINGS, parse);
        if (!underlyings.isEmpty() && values.size() != underlyings.size()) {
            throw new Refusal("has " + values.size() + " values for " + underlyings.size() + " underlyings");
        }
        return values;
    }
}
