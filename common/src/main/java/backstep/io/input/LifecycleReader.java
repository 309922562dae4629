package backstep.io.input;

import backstep.io.table.Cells;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Time;
import backstep.product.Right;
import backstep.product.Stop;
import backstep.product.StoppedTerms;
import backstep.product.Terms;
import backstep.product.note.NoteTerms;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Unusable;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Reads the table of what has happened to the trades. A bad row fails its own trade. */
public final class LifecycleReader {
    public static final Schema SCHEMA = new Schema(
            "lifecycle", List.of("trade_id", "event", "date"), List.of("amount"), Set.of("trade_id", "event"));

    private static final String ID = "trade_id";

    private LifecycleReader() {}

    /** In the order in which they happen on one day. */
    private enum Happened {
        PREMIUM,
        KNOCKED_IN,
        CALLED,
        EXERCISED
    }

    private record Entry(Happened what, Time time, double amount, String place) {}

    /** Each trade's row with its events. A row that names no trade might have ended any, so it makes the table unusable. */
    public static List<Row> attached(List<Row> trades, List<Row> events) {
        List<Fault> nameless = events.stream()
                .filter(row -> row.text(ID).isEmpty())
                .map(row -> new Fault(row.place(), ID, "is required"))
                .toList();
        if (!nameless.isEmpty()) {
            throw new Unusable(nameless.stream().map(Fault::toString).collect(Collectors.joining("\n")));
        }
        Map<String, List<Row>> byTrade = events.stream().collect(Collectors.groupingBy(row -> row.text(ID)));
        return trades.stream()
                .map(row -> row.after(byTrade.getOrDefault(row.text(ID), List.of())))
                .toList();
    }

    /** One warning for the events of trades that the book lacks. They may have left it, or be misspelt. */
    public static Optional<Fault> strays(List<Row> trades, List<Row> events) {
        Set<String> ids = trades.stream().map(row -> row.text(ID)).collect(Collectors.toSet());
        List<Row> strays =
                events.stream().filter(row -> !ids.contains(row.text(ID))).toList();
        return strays.stream()
                .findFirst()
                .map(row -> new Fault(
                        row.place(),
                        ID,
                        "the book has no trade " + Words.quote(row.text(ID)) + Spelling.hint(row.text(ID), ids)
                                + ", so this event is left out"
                                + (strays.size() > 1 ? ", with " + Words.count(strays.size() - 1L) + " more" : "")));
    }

    /** The terms after a trade's events up to the valuation date. {@code start} is that of a trade that gives one. */
    static Terms applied(Terms given, Optional<Time> start, List<Row> rows, LocalDate asOf, List<Fault> faults) {
        Terms terms = given;
        for (Entry entry : entries(rows, asOf, faults)) {
            if (entry.what() == Happened.PREMIUM) {
                continue;
            }
            try {
                if (start.isPresent() && start.get().date().isAfter(entry.time().date())) {
                    throw new Refusal("it is before the trade's start_date, "
                            + start.get().text());
                }
                terms = after(terms, entry);
            } catch (Refusal refusal) {
                faults.add(new Fault(entry.place(), "event", refusal.reason()));
            }
        }
        return terms;
    }

    private static Terms after(Terms terms, Entry entry) {
        Right right = entry.what() == Happened.CALLED ? Right.ISSUER : Right.HOLDER;
        boolean touch = entry.what() == Happened.KNOCKED_IN;
        if (terms instanceof StoppedTerms stopped) {
            Stop stop = stopped.stop();
            if (touch || stop.right() != right || !stop.time().coincides(entry.time())) {
                throw new Refusal("the trade had already ended, by " + stop.place());
            }
            return terms;
        }
        if (!touch) {
            return terms.after(new Stop(right, entry.time(), entry.place()));
        }
        if (terms instanceof NoteTerms note) {
            return note.touchedOn(entry.time().date());
        }
        throw new Refusal("only a note can be knocked_in");
    }

    /** What was paid for a trade after one day and up to another. Its rows have been read without fault. */
    public static double premiums(List<Row> rows, LocalDate after, LocalDate asOf) {
        return entries(rows, asOf, new ArrayList<>()).stream()
                .filter(entry -> entry.time().date().isAfter(after))
                .mapToDouble(Entry::amount)
                .sum();
    }

    /** Those up to the valuation date, in order. */
    private static List<Entry> entries(List<Row> rows, LocalDate asOf, List<Fault> faults) {
        List<Entry> entries = new ArrayList<>();
        for (Row row : rows) {
            Cells cells = new Cells(row, asOf);
            Time time = cells.required("date", text -> day(cells, text), Time.of(asOf, asOf));
            if (time.isFuture()) {
                continue;
            }
            cells.required(ID, text -> text, "");
            Optional<Happened> what =
                    cells.required("event", text -> Optional.of(Words.choice(Happened.class, text)), Optional.empty());
            if (what.equals(Optional.of(Happened.PREMIUM))) {
                entries.add(new Entry(what.get(), time, cells.required("amount", cells::price, 0.0), row.place()));
            } else if (what.isPresent() && cells.isSound()) {
                cells.refuseUnread("the event " + Words.lower(what.get()));
                entries.add(new Entry(what.get(), time, 0, row.place()));
            }
            faults.addAll(cells.faults());
        }
        entries.sort(
                Comparator.<Entry, LocalDate>comparing(entry -> entry.time().date())
                        .thenComparing(Entry::what));
        return entries;
    }

    private static Time day(Cells cells, String text) {
        Time time = cells.time(text);
        if (!time.dated() || Cells.tenor(text).isPresent()) {
            throw new Refusal(Words.quote(text) + ": an event needs a calendar date");
        }
        return time;
    }
}
