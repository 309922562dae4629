package backstep.io.input;

import backstep.io.table.Cells;
import backstep.market.Time;
import backstep.product.Schedules;
import backstep.product.Terms;
import backstep.product.note.KnockIn;
import backstep.product.note.NoteTerms;
import backstep.product.note.Observation;
import backstep.product.note.Watch;
import backstep.support.Limits;
import backstep.support.Words;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Reads a note's columns. */
final class NoteReader {
    /** A level above five times the initial one is taken for a percentage that lost its sign. */
    private static final double PLAUSIBLE_LEVEL = 5;

    private static final double PLAUSIBLE_COUPON = 0.75;
    private static final double PLAUSIBLE_GEARING = 20;

    private NoteReader() {}

    static Optional<Terms> read(Cells cells, CommonTerms common) {
        Function<String, Double> level = text -> cells.fraction(text, 0, PLAUSIBLE_LEVEL);
        Function<String, List<Double>> levels = text -> cells.list(text, Limits.DATES, level);
        Time start = common.start();
        List<Double> initial =
                cells.optional("initial_levels", text -> common.byUnderlying(cells, text, cells::positive), List.of());
        List<Time> listed = cells.required("observation_dates", text -> common.schedule(cells, text), List.of());
        List<Double> coupons = cells.required(
                "coupon",
                text -> cells.list(text, Limits.DATES, item -> cells.fraction(item, 0, PLAUSIBLE_COUPON)),
                List.of(0.0));
        List<Double> couponBarriers = cells.optional("coupon_barrier", levels, List.of(0.0));
        List<Double> autocalls = cells.optional(
                "autocall_barrier",
                text -> cells.list(
                        text,
                        Limits.DATES,
                        item -> item.equalsIgnoreCase("none")
                                ? Double.valueOf(Double.POSITIVE_INFINITY)
                                : level.apply(item)),
                List.of(Double.POSITIVE_INFINITY));
        boolean memory = cells.optional("memory", cells::flag, false);
        KnockIn knockIn = new KnockIn(
                cells.required("knock_in_barrier", level, 0.0),
                cells.optional("knock_in_watch", text -> Words.choice(Watch.class, text), Watch.MATURITY),
                cells.optional("strike", level, 1.0),
                cells.optional("gearing", text -> cells.fraction(text, 0, PLAUSIBLE_GEARING), 1.0));
        List<Time> calls = Schedules.union(
                cells.optional(
                        "call_dates",
                        text -> common.scheduleAlong(
                                cells,
                                text,
                                cells.optional("observation_dates", CommonTerms::isMonthly, false)
                                        ? listed
                                        : List.of()),
                        List.of()),
                List.of());
        double callPrice = cells.optional("call_price", level, 1.0);
        if (common.maturity().isEmpty() || listed.isEmpty()) {
            return Optional.empty();
        }
        List<Time> times = common.withMaturity(listed);
        checkStart(cells, start, times, calls);
        boolean ordered =
                IntStream.range(1, listed.size()).allMatch(i -> listed.get(i).isAfter(listed.get(i - 1)));
        checkLength(cells, "coupon", coupons, times, ordered);
        checkLength(cells, "coupon_barrier", couponBarriers, times, ordered);
        checkLength(cells, "autocall_barrier", autocalls, times, ordered);
        if (!cells.isSound()) {
            return Optional.empty();
        }
        List<Observation> observations = IntStream.range(0, times.size())
                .mapToObj(i -> new Observation(times.get(i), at(coupons, i), at(couponBarriers, i), at(autocalls, i)))
                .toList();
        return Optional.of(new NoteTerms(
                common.underlyings(),
                observations,
                memory,
                knockIn,
                calls,
                callPrice,
                start,
                cells.has("start_date"),
                initial,
                common.calendar(),
                false));
    }

    private static void checkStart(Cells cells, Time start, List<Time> observations, List<Time> calls) {
        if (!cells.has("start_date")) {
            return;
        }
        if (!observations.get(0).isAfter(start)) {
            cells.fault("observation_dates", observations.get(0).text() + " is not after start_date");
        }
        if (!calls.isEmpty() && start.isAfter(calls.get(0))) {
            cells.fault("call_dates", calls.get(0).text() + " is before start_date");
        }
    }

    private static void checkLength(
            Cells cells, String column, List<Double> values, List<Time> times, boolean ordered) {
        if (values.size() > 1 && !ordered) {
            cells.fault(column, "has a value for each date, so observation_dates must be in order and without repeats");
        } else if (values.size() > 1 && values.size() != times.size()) {
            cells.fault(
                    column,
                    "has " + values.size() + " values for " + times.size()
                            + " observation dates (past ones and maturity count)");
        }
    }

    private static double at(List<Double> values, int index) {
        return values.get(values.size() == 1 ? 0 : index);
    }
}
