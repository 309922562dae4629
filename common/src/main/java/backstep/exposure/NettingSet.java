package backstep.exposure;

import backstep.io.table.Cells;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.market.Time;
import backstep.product.Terms;
import backstep.product.Trade;
import backstep.support.Spelling;
import backstep.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Trades whose values are netted on a default.
 *
 * @param counterparty empty where its trades name none
 * @param trades their places in the book
 * @param faults what keeps it from having an exposure
 * @param ratesUntil in years: its last maturity where it moves its rates, and else zero
 */
public record NettingSet(
        String name,
        String counterparty,
        List<Integer> trades,
        Collateral collateral,
        List<String> faults,
        List<String> remarks,
        double ratesUntil)
        implements Serializable {
    public NettingSet(
            String name,
            String counterparty,
            List<Integer> trades,
            Collateral collateral,
            List<String> faults,
            List<String> remarks) {
        this(name, counterparty, trades, collateral, faults, remarks, 0);
    }

    /** Given its trades. It moves its rates if one of them that has not matured has no assets, or if every trade is a hybrid. */
    public NettingSet holding(List<Trade> all, boolean hybrid) {
        List<Terms> live = all.stream()
                .map(Trade::terms)
                .filter(terms -> !terms.calendar().isPaid(terms.maturity()))
                .toList();
        boolean moves =
                hybrid || live.stream().anyMatch(terms -> terms.underlyings().isEmpty());
        return new NettingSet(
                name,
                counterparty,
                trades,
                collateral,
                faults,
                remarks,
                live.stream()
                        .filter(terms -> moves)
                        .mapToDouble(terms -> Math.max(terms.maturity().years(), 1 / Time.DAYS_A_YEAR))
                        .max()
                        .orElse(0));
    }

    /** The sets of a book, in order of name. {@code warn} is told of each row of the netting table that no set takes. */
    public static List<NettingSet> of(List<Row> trades, List<Row> netting, LocalDate asOf, Consumer<Fault> warn) {
        Map<String, List<Integer>> members = new TreeMap<>();
        Set<String> named = trades.stream().map(row -> tag(row, "netting_set")).collect(Collectors.toSet());
        for (int i = 0; i < trades.size(); i++) {
            Row row = trades.get(i);
            String name = tag(row, "netting_set");
            String id = row.text("trade_id");
            if (!name.isEmpty() || !tag(row, "counterparty").isEmpty()) {
                members.computeIfAbsent(
                                !name.isEmpty() ? name : named.contains(id) ? id + " alone" : id,
                                absent -> new ArrayList<>())
                        .add(i);
            }
        }
        Map<String, List<Row>> terms = netting.stream().collect(Collectors.groupingBy(row -> row.text("netting_set")));
        netting.stream()
                .filter(row -> !members.containsKey(row.text("netting_set")))
                .forEach(row -> warn.accept(new Fault(
                        row.place(),
                        "netting_set",
                        row.text("netting_set").isEmpty()
                                ? "is empty, so this row is left out"
                                : "no trade is in " + Words.quote(row.text("netting_set"))
                                        + Spelling.hint(row.text("netting_set"), members.keySet()))));
        return members.entrySet().stream()
                .map(set -> of(set.getKey(), set.getValue(), trades, terms.getOrDefault(set.getKey(), List.of()), asOf))
                .toList();
    }

    private static NettingSet of(
            String name, List<Integer> members, List<Row> trades, List<Row> terms, LocalDate asOf) {
        List<String> faults = new ArrayList<>();
        List<String> parties = members.stream()
                .map(i -> tag(trades.get(i), "counterparty"))
                .filter(party -> !party.isEmpty())
                .distinct()
                .sorted()
                .toList();
        if (parties.size() > 1) {
            faults.add("its trades name both " + Words.quote(parties.get(0)) + " and " + Words.quote(parties.get(1))
                    + " as the counterparty");
        }
        List<Collateral> read = new ArrayList<>();
        for (Row row : terms) {
            Cells cells = new Cells(row, asOf);
            read.add(Collateral.read(cells));
            cells.faults().forEach(fault -> faults.add(fault.toString()));
            if (faults.isEmpty() && !read.get(0).equals(read.get(read.size() - 1))) {
                faults.add(
                        row.place() + ": it has other terms at " + terms.get(0).place());
            }
        }
        Collateral given = read.isEmpty() ? Collateral.NONE : read.get(0);
        return new NettingSet(
                name,
                parties.size() == 1 ? parties.get(0) : "",
                members,
                given.posts() ? given : Collateral.NONE,
                faults,
                given.posts() || given.independent() == 0
                        ? List.of()
                        : List.of("with no threshold it has no collateral, so its independent_amount is left out"));
    }

    private static String tag(Row row, String column) {
        return row.tags().entrySet().stream()
                .filter(tag -> Spelling.bare(tag.getKey()).equals(Spelling.bare(column)))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse("");
    }

    /** The times on which its trades are valued, for some exposure dates: those after today, and those that their collateral is called at. */
    public double[] valuedAt(ExposureDates dates) {
        double[] all = dates.dates().stream()
                .flatMapToDouble(date -> DoubleStream.of(date.years(), collateral.calledAt(date.years())))
                .filter(time -> time > Time.SAME)
                .sorted()
                .toArray();
        return IntStream.range(0, all.length)
                .filter(i -> i == 0 || all[i] > all[i - 1] + 2 * Time.SAME)
                .mapToDouble(i -> all[i])
                .toArray();
    }
}
