package backstep.job.report;

import static backstep.support.Words.counted;

import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The headlines that are sums of money, by one method. The reporting currency comes first, and then each currency's own trades. */
record MoneyLines(RunRecord run, String method, List<Result.Price> rows, BookDigest digest, List<Tail> tails) {
    private static final int CAUSES = 3;

    Stream<Tally> tallies(String table) {
        return digest.tallies().stream()
                .filter(tally -> tally.table().equals(table) && tally.method().equals(method));
    }

    private String reporting() {
        return run.options().getOrDefault(RunRecord.REPORTING, "");
    }

    private String label(String currency) {
        return currency.equals(Tally.REPORTED) ? reporting() : currency;
    }

    private String scope(String currency) {
        return reporting().isEmpty()
                ? ""
                : currency.equals(Tally.REPORTED) ? " (all currencies)" : " (trades in " + currency + ")";
    }

    /** The reporting currency's, and each currency's where there is none. */
    private boolean leads(String currency) {
        return reporting().isEmpty() || currency.equals(Tally.REPORTED);
    }

    private Stream<Result.Price> own() {
        return rows.stream().filter(row -> row.method().equals(method));
    }

    /** A failed trade may have no currency, so it is counted against the whole book. */
    List<String> worth() {
        List<Tally> totals = tallies(Figure.VALUE)
                .sorted(Comparator.comparing(total -> !leads(total.currency())))
                .toList();
        long failed = own().filter(Result.Price::failed).count();
        boolean one = totals.stream().filter(total -> leads(total.currency())).count() == 1;
        String without = "without " + counted(failed, "failed trade");
        List<String> lines = new ArrayList<>();
        totals.forEach(total -> lines.add(label(total.currency()) + " " + money(total.value()) + " \u00B1 "
                + money(total.stdError()) + scope(total.currency())
                + (failed > 0 && one && leads(total.currency()) ? ", " + without : "")));
        if (failed > 0 && !one) {
            lines.add(totals.isEmpty() ? "No trade has a value." : "Together these are " + without + ".");
        }
        lines.addAll(Reported.leftOut(reporting(), own().toList()));
        tails.stream()
                .filter(tail -> tail.method().equals(method) && leads(tail.currency()))
                .map(this::tail)
                .forEach(lines::add);
        return lines;
    }

    private String tail(Tail tail) {
        String over = counted(tail.scenarios(), "scenario") + ", " + label(tail.currency()) + ": ";
        Double at99 = tail.valueAtRisk();
        Double at975 = tail.valueAtRisk975();
        Double shortfall = tail.shortfall();
        return at975 == null || shortfall == null
                ? "Worst of " + over + signed(-tail.worstLoss()) + ", in " + Words.quote(tail.worst())
                : "Over " + over + (at99 == null ? "" : "VaR " + money(at99) + " at 99%, ") + "VaR " + money(at975)
                        + " at 97.5%, expected shortfall " + money(shortfall) + " at 97.5%";
    }

    List<String> causes() {
        if (!run.options().containsKey(RunRecord.PREVIOUS)) {
            return List.of("The explain command compares a book with a previous night.");
        }
        List<String> lines = new ArrayList<>();
        tallies(Figure.PNL)
                .sorted(Comparator.comparing(total -> !leads(total.currency())))
                .forEach(total -> lines.add("P&L " + label(total.currency()) + " " + signed(total.value()) + " \u00B1 "
                        + money(total.stdError()) + scope(total.currency()) + leaders(total.currency())));
        long unknown = outlooks()
                .filter(outlook -> {
                    Result.PnlRow pnl = outlook.pnl();
                    return pnl == null || (!reporting().isEmpty() && pnl.reportingPnl() == null);
                })
                .count();
        long unpaid = outlooks()
                .filter(outlook -> {
                    Result.PnlRow pnl = outlook.pnl();
                    return pnl != null
                            && pnl.premium() == 0
                            && pnl.cash() == 0
                            && pnl.change() != 0
                            && (pnl.entered() || rows.get(outlook.item()).removed());
                })
                .count();
        lines.add("Since " + run.options().get(RunRecord.PREVIOUS)
                + (unknown == 0 ? "" : ", without " + counted(unknown, "trade") + " whose P&L is not known") + ".");
        if (unpaid > 0) {
            lines.add("No premium is on record for " + counted(unpaid, "trade")
                    + " that came or went, so the whole value counts.");
        }
        return lines;
    }

    private Stream<Outlook> outlooks() {
        return digest.outlooks().stream()
                .filter(outlook -> rows.get(outlook.item()).method().equals(method));
    }

    private String leaders(String currency) {
        return tallies(Figure.CAUSE)
                .filter(cause -> cause.currency().equals(currency) && cause.value() != 0)
                .sorted(Comparator.comparingDouble(cause -> -Math.abs(cause.value())))
                .limit(CAUSES)
                .map(cause -> cause.name() + " " + signed(cause.value()))
                .reduce((first, second) -> first + ", " + second)
                .map(largest -> ", led by " + largest)
                .orElse("");
    }

    Optional<String> nextCash() {
        List<Tally> cash = tallies(Figure.CASH)
                .filter(tally -> !tally.currency().equals(Tally.REPORTED))
                .toList();
        return cash.stream()
                .map(Tally::name)
                .min(Comparator.naturalOrder())
                .map(month -> "Cash expected in " + month + ": "
                        + cash.stream()
                                .filter(tally -> tally.name().equals(month))
                                .map(tally -> tally.currency() + " " + signed(tally.value()))
                                .collect(Collectors.joining(", "))
                        + ".");
    }

    static String money(double amount) {
        return Math.abs(amount) < 100 ? TextTable.money(amount) : Words.count(Math.round(amount));
    }

    private static String signed(double amount) {
        return (amount > 0 ? "+" : "") + money(amount);
    }
}
