package backstep.job.report;

import static backstep.support.Words.counted;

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

/** Words the {@link Headlines}, by the run's first method. */
record Morning(RunRecord run, List<Result.Price> rows, BookDigest digest, List<Failure> failures, List<Tail> tails) {
    private static final int SHOWN = 3;
    private static final int LONGEST_CAUSE = 200;

    /** A day on which fewer calls are expected is no headline. */
    private static final double NOTABLE_CALLS = 0.05;

    Headlines headlines(List<SetView> sets) {
        MoneyLines money = money();
        List<Headlines.Answer> answers = new ArrayList<>(List.of(
                new Headlines.Answer("Did everything price?", completeness(), !failures.isEmpty()),
                new Headlines.Answer("What is the book worth?", money.worth(), false),
                new Headlines.Answer("Why did it move?", money.causes(), false),
                new Headlines.Answer("What is about to happen?", coming(), false)));
        if (run.counts().containsKey(RunRecord.FAILED_SETS)) {
            answers.add(SetView.answer(sets, run.options().getOrDefault(RunRecord.REPORTING, "")));
        }
        return new Headlines(Headlines.FORMAT, answers);
    }

    private String method() {
        return run.options().getOrDefault("method", "").split(",", -1)[0];
    }

    private MoneyLines money() {
        return new MoneyLines(run, method(), rows, digest, tails);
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
                .forEach(failure -> lines.add(counted(failure.trades().size(), "trade") + place(failure) + ": "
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

    /** Of the first trade that it failed. */
    private static String place(Failure failure) {
        return failure.places().isEmpty()
                ? ""
                : (failure.trades().size() > 1 ? ", the first at " : ", at ")
                        + failure.places().get(0);
    }

    private List<String> coming() {
        List<String> lines = new ArrayList<>();
        money()
                .tallies(Figure.CALLS)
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
                .sorted(Comparator.comparingDouble(
                        near -> Math.abs(near.getValue().move())))
                .limit(2)
                .forEach(near -> lines.add(near.getKey() + " meets its "
                        + (near.getValue().kind().replace('_', '-') + " barrier").replace("barrier barrier", "barrier")
                        + String.format(
                                Locale.ROOT,
                                " on a move of %+.1f%% in ",
                                Math.round(1000 * near.getValue().move()) / 10.0)
                        + (near.getValue().asset().equals(Shift.ALL)
                                ? "its assets"
                                : near.getValue().asset()) + "."));
        money().nextCash().ifPresent(lines::add);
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
}
