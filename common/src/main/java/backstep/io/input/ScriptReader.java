package backstep.io.input;

import static java.util.Objects.requireNonNull;

import backstep.io.table.Cells;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.market.Time;
import backstep.math.graph.Graph;
import backstep.product.DayCount;
import backstep.product.Schedules;
import backstep.product.Terms;
import backstep.product.script.Requirements;
import backstep.product.script.ScriptTerms;
import backstep.product.script.syntax.Script;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the columns that a script declares. */
final class ScriptReader {
    /** A shorter name is one edit from too many honest tags. */
    private static final int SHORTEST_MISSPELT = 5;

    private ScriptReader() {}

    static Optional<Terms> read(Script script, Row row, Cells cells, CommonTerms common) {
        List<Double> initial =
                cells.optional("initial_levels", text -> common.byUnderlying(cells, text, cells::positive), List.of());
        DayCount count = script.countsDays()
                ? cells.optional(Script.DAY_COUNT, DayCount::of, DayCount.ACT_360)
                : DayCount.ACT_360;
        Map<String, Double> numbers = new HashMap<>();
        Map<String, List<Double>> lists = new HashMap<>();
        Map<String, List<Time>> dates = new HashMap<>();
        Map<String, List<Boolean>> percents = new HashMap<>();
        List<Time> monthly = new ArrayList<>();
        for (Script.Column column : script.columns()) {
            String name = column.name();
            switch (column.type()) {
                case NUMBER -> {
                    numbers.put(name, cell(cells, column, text -> number(cells, text), column.fallback()));
                    percents.put(name, List.of(Numbers.isShare(row.text(name))));
                }
                case LIST -> {
                    List<Item> items = cell(
                            cells,
                            column,
                            text -> items(script, column, cells, common, text),
                            List.of(new Item(column.fallback(), false)));

                    lists.put(name, items.stream().map(Item::value).toList());
                    percents.put(name, items.stream().map(Item::percent).toList());
                }
                case DATES -> {
                    List<Time> times = cell(
                            cells, column, text -> schedule(script, column, cells, common, text, monthly), List.of());
                    monthly.addAll(CommonTerms.isMonthly(row.text(name)) ? times : List.of());
                    dates.put(name, times);
                }
            }
            refuseMisspelt(row, cells, column);
        }
        if (cells.has("start_date")
                && common.maturity().filter(common.start()::isAfter).isPresent()) {
            cells.fault("start_date", "is after maturity");
        }
        if (common.maturity().isEmpty() || !cells.isSound()) {
            return Optional.empty();
        }
        Map<String, Time> firstPeriods = new HashMap<>();
        script.periodic()
                .forEach(name -> common.firstPeriodBegins(cells, row.text(name), requireNonNull(dates.get(name)))
                        .ifPresent(time -> firstPeriods.put(name, time)));
        return required(
                new ScriptTerms(
                        script,
                        common.underlyings(),
                        common.maturity().get(),
                        numbers,
                        lists,
                        dates,
                        firstPeriods,
                        given(script, cells),
                        common.start(),
                        initial,
                        common.calendar(),
                        row.text("currency"),
                        count),
                percents,
                row,
                cells);
    }

    private static Set<String> given(Script script, Cells cells) {
        return Stream.concat(Stream.of(Script.START), script.columns().stream().map(Script.Column::name))
                .filter(cells::has)
                .collect(Collectors.toSet());
    }

    private record Item(double value, boolean percent) {}

    private static List<Item> items(Script script, Script.Column column, Cells cells, CommonTerms common, String text) {
        if (CommonTerms.isNamed(text) && !script.indexing(column.name()).isEmpty()) {
            throw new Refusal("names the underlyings, but the product reads it by date");
        }
        return common.list(cells, text, Limits.DATES, item -> new Item(number(cells, item), Numbers.isShare(item)));
    }

    private static Optional<Terms> required(
            ScriptTerms read, Map<String, List<Boolean>> percents, Row row, Cells cells) {
        try {
            return Optional.of(Requirements.applied(
                    read,
                    percents,
                    (column, reason) -> cells.fault(
                            column,
                            (cells.has(column) ? Words.quote(row.text(column)) + " " : "") + Words.printable(reason))));
        } catch (Refusal refusal) {
            cells.fault(refusal.column(), refusal.reason());
            return Optional.empty();
        }
    }

    private static <T> T cell(Cells cells, Script.Column column, Function<String, T> parse, T fallback) {
        return column.optional()
                ? cells.optional(column.name(), parse, fallback)
                : cells.required(column.name(), parse, fallback);
    }

    private static double number(Cells cells, String text) {
        double value = cells.numberOrFlag(text);
        if (Math.abs(value) > Graph.LARGEST) {
            throw new Refusal(Words.quote(text) + " is past the limit of 1e30");
        }
        return value;
    }

    private static List<Time> schedule(
            Script script, Script.Column column, Cells cells, CommonTerms common, String text, List<Time> monthly) {
        if (column.optional() && text.equalsIgnoreCase("none")) {
            return List.of();
        }
        List<Time> listed = common.scheduleAlong(cells, text, monthly);
        List<Time> ordered = Schedules.union(listed, List.of());
        if (!ordered.equals(listed)
                && script.blocks().stream()
                        .anyMatch(block -> block.dates().equals(column.name()) && block.uses(Script.INDEX))) {
            throw new Refusal("the script counts these dates, so they must be in order and without repeats");
        }
        if (cells.has("start_date") && !ordered.isEmpty() && common.start().isAfter(ordered.get(0))) {
            throw new Refusal(ordered.get(0).text() + " is before start_date");
        }
        return ordered;
    }

    /** A misspelt header would leave the column at its default, in silence. */
    private static void refuseMisspelt(Row row, Cells cells, Script.Column column) {
        String name = Spelling.bare(column.name());
        if (cells.has(column.name()) || name.length() < SHORTEST_MISSPELT) {
            return;
        }
        row.tags().keySet().stream()
                .filter(tag -> !row.layout().meant().contains(tag)
                        && !row.layout().extended().contains(Spelling.bare(tag))
                        && Spelling.nearest(Spelling.bare(tag), List.of(name), 1)
                                .isPresent())
                .forEach(tag -> cells.fault(
                        Words.printable(tag),
                        "looks like a misspelt " + Words.quote(column.name())
                                + "; if it is a column of your own, list it in the setting input.tags"));
    }
}
