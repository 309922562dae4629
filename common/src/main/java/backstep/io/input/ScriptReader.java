package backstep.io.input;

import backstep.io.table.Cells;
import backstep.io.table.Row;
import backstep.market.Time;
import backstep.math.graph.Graph;
import backstep.product.Schedules;
import backstep.product.Terms;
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
import java.util.function.Function;

/** Reads the columns that a script declares. */
final class ScriptReader {
    /** A shorter name is one edit from too many honest tags. */
    private static final int SHORTEST_MISSPELT = 5;

    private ScriptReader() {}

    static Optional<Terms> read(Script script, Row row, Cells cells, CommonTerms common) {
        List<Double> initial =
                cells.optional("initial_levels", text -> common.byUnderlying(cells, text, cells::positive), List.of());
        Map<String, Double> numbers = new HashMap<>();
        Map<String, List<Double>> lists = new HashMap<>();
        Map<String, List<Time>> dates = new HashMap<>();
        List<Time> monthly = new ArrayList<>();
        for (Script.Column column : script.columns()) {
            String name = column.name();
            switch (column.type()) {
                case NUMBER -> numbers.put(name, cell(cells, column, text -> number(cells, text), column.fallback()));
                case LIST ->
                    lists.put(
                            name,
                            cell(
                                    cells,
                                    column,
                                    text -> cells.list(text, Limits.DATES, item -> number(cells, item)),
                                    List.of(column.fallback())));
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
        return common.maturity()
                .filter(maturity -> cells.isSound())
                .map(maturity -> new ScriptTerms(
                        script,
                        common.underlyings(),
                        maturity,
                        numbers,
                        lists,
                        dates,
                        common.start(),
                        cells.has("start_date"),
                        initial,
                        common.calendar()));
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
