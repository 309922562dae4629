package backstep.job.report;

import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import backstep.market.Shift;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Words the {@link Headlines}, by the run's first method. */
record Morning(RunRecord run, List<Result.Price> rows, BookDigest digest, List<Failure> failures, List<Tail> tails) {
    private static final int SHOWN = 3;
    private static final int LONGEST_CAUSE = 200;

    /** A day on which fewer calls are expected is no headline. */
    private static final double NOTABLE_CALLS = 0.05;

    Headlines headlines() {
        return new Headlines(
                Headlines.FORMAT,
                List.of(
                        new Headlines.Answer("Did everything price?", completeness(), !failures.isEmpty()),
                        new Headlines.Answer("What is the book worth?", worth(), false),
                        new Headlines.Answer("Why did it move?", causes(), false),
                        new Headlines.Answer("What is about to happen?", coming(), false)));
    }

    private String method() {
        return run.options().getOrDefault("method", "").split(",", -1)[0];
    }

    private Stream<Tally> tallies(String table) {
        return digest.tallies().stream()
                .filter(tally -> tally.table().equals(table) && tally.method().equals(method()));
    }

    private List<String> completeness() {
        long all = rows.stream()
                .filter(row -> !row.removed() && row.method().equals(method()))
                .count();
        long failed = rows.stream()
                .filter(Result.Price::failed)
                .map(Result.Price::tradeId)
                .distinct()
                .count();
        List<String> lines = new ArrayList<>(List.of(
                failed == 0
                        ? "Yes: " + counted(all, "trade") + "."
                        : "No: " + Words.count(failed) + " of " + counted(all, "trade") + " failed."));
        failures.stream()
                .limit(SHOWN)
                .forEach(failure -> lines.add(counted(failure.trades().size(), "trade") + ": "
                        + (failure.cause().length() > LONGEST_CAUSE
                                ? failure.cause().substring(0, LONGEST_CAUSE) + "..."
                                : failure.cause())));
        if (failures.size() > SHOWN) {
            lines.add("And " + counted(failures.size() - (long) SHOWN, "more cause") + ".");
        }
        if (!run.warnings().isEmpty()) {
            lines.add("The run has " + counted(run.warnings().size(), "warning") + ".");
        }
        return lines;
    }

    private List<String> worth() {
        return Stream.concat(
                        Totals.of(rows.stream()
                                        .filter(row ->
                                                !row.removed() && row.method().equals(method()))
                                        .toList())
                                .stream()
                                .filter(total -> total.failed() < total.rows())
                                .map(total -> total.currency() + " " + money(total.value()) + " \u00B1 "
                                        + money(total.stdError())
                                        + (total.failed() == 0
                                                ? ""
                                                : ", without " + counted(total.failed(), "failed trade"))),
                        tails.stream()
                                .filter(tail -> tail.method().equals(method()))
                                .map(tail -> "Loss over " + counted(tail.scenarios(), "scenario") + ", "
                                        + tail.currency() + ": " + money(tail.valueAtRisk()) + " at 99%, "
                                        + money(tail.valueAtRisk975()) + " at 97.5%"))
                .toList();
    }

    private List<String> causes() {
        if (!run.options().containsKey(RunRecord.PREVIOUS)) {
            return List.of("The explain command compares a book with a previous night.");
        }
        List<String> lines = new ArrayList<>();
        tallies(Tally.EXPLAIN)
                .collect(Collectors.groupingBy(Tally::currency, TreeMap::new, Collectors.toList()))
                .forEach((currency, causes) -> lines.add(currency + " "
                        + signed(causes.stream().mapToDouble(Tally::value).sum())
                        + causes.stream()
                                .filter(cause -> cause.value() != 0)
                                .sorted(Comparator.comparingDouble(cause -> -Math.abs(cause.value())))
                                .limit(SHOWN)
                                .map(cause -> cause.name() + " " + signed(cause.value()))
                                .reduce((first, second) -> first + ", " + second)
                                .map(largest -> ", led by " + largest)
                                .orElse("")));
        lines.add("Since " + run.options().get(RunRecord.PREVIOUS) + ".");
        return lines;
    }

    private List<String> coming() {
        List<String> lines = new ArrayList<>();
        tallies(Tally.CALLS)
                .collect(Collectors.groupingBy(Tally::name, TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .flatMap(day -> calls(day.getKey(), day.getValue()).stream())
                .limit(2)
                .forEach(lines::add);
        digest.outlooks().stream()
                .filter(outlook -> rows.get(outlook.item()).method().equals(method()))
                .flatMap(outlook -> outlook.barriers().stream()
                        .map(barrier -> Map.entry(rows.get(outlook.item()).tradeId(), barrier)))
                .filter(near -> !near.getValue().kind().equals("autocall"))
                .sorted(Comparator.comparingDouble(
                        near -> Math.abs(near.getValue().move())))
                .limit(2)
                .forEach(near -> lines.add(near.getKey() + " meets its "
                        + (near.getValue().kind().replace('_', '-') + " barrier").replace("barrier barrier", "barrier")
                        + String.format(
                                Locale.ROOT,
                                " on a move of %+.1f%% in ",
                                100 * near.getValue().move())
                        + (near.getValue().asset().equals(Shift.ALL)
                                ? "its assets"
                                : near.getValue().asset()) + "."));
        tallies(Tally.CASH)
                .map(Tally::name)
                .min(Comparator.naturalOrder())
                .ifPresent(month -> lines.add("Cash expected in " + month + ": "
                        + tallies(Tally.CASH)
                                .filter(cash -> cash.name().equals(month))
                                .map(cash -> cash.currency() + " " + signed(cash.value()))
                                .collect(Collectors.joining(", "))
                        + "."));
        return lines.isEmpty() ? List.of("Nothing is left to pay.") : lines;
    }

    private static Optional<String> calls(String day, List<Tally> tallies) {
        long trades = tallies.stream().mapToLong(Tally::rows).sum();
        double expected = tallies.stream().mapToDouble(Tally::value).sum();
        return expected < NOTABLE_CALLS
                ? Optional.empty()
                : Optional.of(
                        day + ": " + counted(trades, "trade") + " may be called, with a" + (trades > 1 ? " mean" : "")
                                + " chance of " + Words.number(100 * expected / trades, 2) + "%.");
    }

    private static String counted(long count, String thing) {
        return Words.count(count) + " " + thing + (count == 1 ? "" : "s");
    }

    private static String money(double amount) {
        return Math.abs(amount) < 100 ? TextTable.money(amount) : Words.count(Math.round(amount));
    }

    private static String signed(double amount) {
        return (amount > 0 ? "+" : "") + money(amount);
    }
}
