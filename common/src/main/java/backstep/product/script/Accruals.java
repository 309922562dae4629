package backstep.product.script;

import backstep.market.Curve;
import backstep.market.Market;
import backstep.market.RateRows;
import backstep.market.Time;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.script.syntax.Script;
import backstep.support.Refusal;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The interest that a script's blocks read. Each block that reads {@code floating} has a row of the path state, for a moving rate's surprise on its
 * previous date, and an input that follows the state, for the interest itself.
 */
final class Accruals implements Serializable {
    /** Those that read {@code floating}. */
    final int[] blocks;

    final int firstRow;
    private final ScriptTerms terms;
    private final Timetable timetable;
    private final List<Boolean> counts;

    /** By such block: what 1 has grown to by today, in its period that is running. */
    private final double[] accrued;

    /** Why some of those are not known. */
    private @Nullable Refusal unknown;

    Accruals(ScriptTerms terms, Timetable timetable, int firstRow, Market market) {
        this.terms = terms;
        this.timetable = timetable;
        this.firstRow = firstRow;
        Script script = terms.script();
        blocks = IntStream.range(0, script.blocks().size())
                .filter(block -> script.reads(script.blocks().get(block), Script.FLOATING))
                .toArray();
        counts = script.blocks().stream()
                .map(block -> script.reads(block, Script.ACCRUAL))
                .toList();
        accrued = new double[blocks.length];
        for (int i = 0; i < blocks.length; i++) {
            int next = 1 + (int) dates(blocks[i]).stream().filter(Time::isPast).count();
            try {
                accrued[i] =
                        next > dates(blocks[i]).size() ? 1 : growth(market, begins(blocks[i], next), market.asOf());
            } catch (Refusal refusal) {
                unknown = refusal;
            }
        }
    }

    private List<Time> dates(int block) {
        return timetable.dates(terms.script().blocks().get(block).dates());
    }

    /** When the period began that a block's date of some number ends. */
    private Time begins(int block, int index) {
        return index == 1
                ? terms.firstPeriods()
                        .getOrDefault(terms.script().blocks().get(block).dates(), terms.start())
                : dates(block).get(index - 2);
    }

    private double growth(Market market, Time from, LocalDate to) {
        return from.isPast() ? new RateRows(market, market.currencyFor(terms.currency())).growth(from.date(), to) : 1;
    }

    /** Refuses a trade that goes on, where a running period lacks its fixings. */
    void requireFixings() {
        if (unknown != null) {
            throw unknown;
        }
    }

    /** The length of a block's period, or zero where it does not read that. */
    double length(int block, ScriptDate date) {
        int index = date.indexes().get(block);
        return index > 0 && counts.get(block) ? terms.dayCount().between(begins(block, index), date.time()) : 0;
    }

    /** Whether a date runs the block of a row. */
    boolean runs(int row, ScriptDate date) {
        return date.indexes().get(blocks[row]) > 0;
    }

    /** What 1 grows to on a curve, over the period that a date from today on ends for the block of a row. */
    double growth(int row, ScriptDate date, Curve rates) {
        if (!runs(row, date)) {
            return 1;
        }
        Time from = begins(blocks[row], date.indexes().get(blocks[row]));
        return (from.isPast() ? accrued[row] : 1)
                / rates.discount(Math.max(from.years(), 0), date.time().years());
    }

    /** By row: the interest of such a date. */
    List<Node> expected(Graph graph, ScriptDate date, Curve rates) {
        return IntStream.range(0, blocks.length)
                .mapToObj(row -> graph.constant(growth(row, date, rates) - 1))
                .toList();
    }

    /** That of a date up to today. It refuses where fixings are missing. */
    double fixed(int row, ScriptDate date, Market market) {
        return runs(row, date)
                ? growth(
                                market,
                                begins(blocks[row], date.indexes().get(blocks[row])),
                                date.time().date())
                        - 1
                : 0;
    }

    /** Gives a block its names. */
    void show(int block, ScriptDate date, List<Node> interest, Scope scope) {
        int row = Arrays.binarySearch(blocks, block);
        if (row >= 0) {
            scope.values.put(Script.FLOATING, Value.number(interest.get(row)));
        }
        if (counts.get(block)) {
            scope.set(Script.ACCRUAL, length(block, date));
        }
    }
}
