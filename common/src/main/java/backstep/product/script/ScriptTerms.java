package backstep.product.script;

import static java.util.Objects.requireNonNull;

import backstep.market.Market;
import backstep.market.Time;
import backstep.process.Model;
import backstep.process.rates.RateNeeds;
import backstep.product.Calendar;
import backstep.product.Contract;
import backstep.product.DayCount;
import backstep.product.Levels;
import backstep.product.Payment;
import backstep.product.Schedules;
import backstep.product.Stop;
import backstep.product.Terms;
import backstep.product.script.syntax.Script;
import backstep.product.script.syntax.Statement;
import backstep.support.Refusal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * A script with one trade's cells.
 *
 * @param dates by schedule, in order, past ones included
 * @param firstPeriods by schedule whose periods the script measures: when the first of them began, if that is known
 * @param given the columns that are filled in
 * @param start today where the trade gives none
 * @param initialLevels empty where they are the spots of the start
 * @param currency of its overnight rate; empty for the market's only one
 */
public record ScriptTerms(
        Script script,
        List<String> underlyings,
        Time maturity,
        Map<String, Double> numbers,
        Map<String, List<Double>> lists,
        Map<String, List<Time>> dates,
        Map<String, Time> firstPeriods,
        Set<String> given,
        Time start,
        List<Double> initialLevels,
        Calendar calendar,
        String currency,
        DayCount dayCount)
        implements Terms {
    private static final double WEEK = 7 / Time.DAYS_A_YEAR;

    /** As a multiple of the second. */
    private static final double LONG_FIRST_PERIOD = 1.9;

    @Override
    public Stream<?> particulars() {
        return Stream.of(
                        Stream.of(maturity),
                        new TreeMap<>(numbers).values().stream(),
                        new TreeMap<>(lists).values().stream().flatMap(List::stream),
                        new TreeMap<>(dates).values().stream().flatMap(List::stream))
                .flatMap(parts -> parts);
    }

    /** Its periods are those of the blocks that read the overnight rate, or else of all. */
    @Override
    public Optional<RateNeeds> rateNeeds() {
        boolean floats = script.reads(Script.FLOATING);
        List<Time> ends = script.blocks().stream()
                .filter(block -> !floats || script.reads(block, Script.FLOATING))
                .flatMap(block -> dates.getOrDefault(block.dates(), List.of()).stream())
                .toList();
        return Optional.of(new RateNeeds(
                maturity.years(),
                maturity.years(),
                Schedules.union(List.of(start, maturity), ends).stream()
                        .mapToDouble(Time::years)
                        .toArray()));
    }

    @Override
    public Effort effort() {
        int daily = (int) (Schedules.TRADING_DAYS * Math.max(maturity.years(), 0));
        Map<String, Integer> counts = new HashMap<>(Map.of(Script.DAILY, daily));
        dates.forEach((name, times) ->
                counts.put(name, (int) times.stream().filter(Time::isFuture).count()));
        int stopping = script.blocks().stream()
                .filter(block -> block.has(Statement.MayStop.class))
                .mapToInt(block -> counts.getOrDefault(block.dates(), 0))
                .sum();
        int most = script.blocks().stream()
                .mapToInt(block -> counts.getOrDefault(block.dates(), 1))
                .max()
                .orElse(1);
        boolean watches = most > Timetable.FREQUENT;
        return new Effort(
                Math.max(stopping, watches ? 1 : most),
                watches ? most : script.watches() ? daily : 0,
                stopping,
                script.compares(),
                0.013 * StrictMath.log(1.0 + underlyings.size()),
                8);
    }

    @Override
    public List<String> review(Market market) {
        if (calendar.isPaid(maturity)) {
            return List.of();
        }
        requireWholeLists(market);
        if (given.contains(Script.START)) {
            Levels.requireNearFixings(market, underlyings, start, initialLevels);
        }
        Time first = dates.values().stream()
                .flatMap(List::stream)
                .min(Comparator.comparingDouble(Time::years))
                .orElse(maturity);
        if (!given.contains(Script.START) && needsInitialLevels()) {
            Levels.requireBase(first, initialLevels);
        }
        List<String> remarks = new ArrayList<>(Levels.jumps(market, underlyings, start, first, initialLevels));
        new TreeSet<>(firstPeriods.keySet())
                .forEach(schedule -> doubtfulPeriod(schedule).ifPresent(remarks::add));
        if (underlyings.stream().allMatch(market::hasSpot)) {
            List<Double> spots =
                    underlyings.stream().map(name -> market.spot(name).value()).toList();
            remarks.addAll(Requirements.doubts(this, spots));
            if (!given.contains(Script.START)
                    && !first.isPast()
                    && !script.states().isEmpty()
                    && !initialLevels.isEmpty()
                    && !initialLevels.equals(spots)) {
                remarks.add(
                        "it was struck before today, yet has no past dates, so its state starts afresh: give start_date");
            }
        }
        return remarks;
    }

    /** A schedule whose periods are measured may have lost its past dates, or have gained one for want of a start. */
    private Optional<String> doubtfulPeriod(String schedule) {
        List<Time> times = requireNonNull(dates.get(schedule));
        if (times.size() < 2 || times.get(0).isPast()) {
            return Optional.empty();
        }
        Time first = times.get(0);
        double next = times.get(1).years() - first.years();
        if (!given.contains(Script.START) && first.years() < Math.min(WEEK, next / 4)) {
            return Optional.of("with no start_date it is taken to be seasoned, and " + schedule + " has a date on "
                    + first.date());
        }
        return start.isPast() && first.years() - start.years() > LONG_FIRST_PERIOD * next
                ? Optional.of("the first period of " + schedule + " runs from start_date to " + first.date()
                        + ": list any past dates too")
                : Optional.empty();
    }

    /** A list that is read by date must not be longer than its dates. A shorter one is refused where a value is missed. */
    private void requireWholeLists(Market market) {
        new TreeMap<>(lists).forEach((name, values) -> {
            Set<String> schedules = values.size() > 1 ? script.indexing(name) : Set.of();
            int most = schedules.stream()
                    .mapToInt(schedule ->
                            Timetable.of(this, market).dates(schedule).size())
                    .max()
                    .orElse(0);
            if (most > 0 && values.size() > most) {
                throw new Refusal(
                        name,
                        "has " + values.size() + " values for the " + most + " dates of "
                                + String.join(" or ", schedules)
                                + " (past ones count, and a rule has them only from a start_date)");
            }
        });
    }

    ScriptTerms with(Map<String, Double> otherNumbers, Map<String, List<Double>> otherLists) {
        return new ScriptTerms(
                script,
                underlyings,
                maturity,
                otherNumbers,
                otherLists,
                dates,
                firstPeriods,
                given,
                start,
                initialLevels,
                calendar,
                currency,
                dayCount);
    }

    @Override
    public Optional<String> expiry(Market market) {
        if (calendar.isPaid(maturity)) {
            return Optional.of("matured on " + maturity.date());
        }
        return Optional.ofNullable(
                        new History(new Lowering(this, market), market).replay().ended())
                .filter(calendar::isPaid)
                .map(time -> "stopped on " + time.date());
    }

    @Override
    public Contract resolve(Market market, Model model, int americanDates) {
        Lowering lowering = new Lowering(this, market);
        History history = new History(lowering, market);
        History.Past past = history.replay();
        return new ScriptContract(
                lowering,
                past.ended() == null ? new History.Past(history.withToday(past.state()), past.unpaid(), null) : past,
                model,
                market);
    }

    @Override
    public boolean offers(Stop stop, Market market) {
        Timetable timetable = Timetable.of(this, market);
        return script.blocks().stream()
                .anyMatch(block -> block.offers(stop.right()) && stop.isAmong(timetable.dates(block.dates())));
    }

    @Override
    public List<Payment> paymentsUpTo(Stop stop, Market market, double since, double[] today) {
        return new History(new Lowering(this, market), market).upTo(stop, since, today);
    }

    /** Whether the script needs initial levels that are the spots of a day still to come. */
    boolean strikesLater() {
        return start.isFuture() && initialLevels.isEmpty() && needsInitialLevels();
    }

    boolean needsInitialLevels() {
        return script.uses(Script.INITIAL)
                || script.uses(Script.PERFORMANCE)
                || script.states().stream()
                        .flatMap(state -> state.start().all())
                        .anyMatch(part -> part.isName(Script.SPOT));
    }

    @Override
    public double paid(Market market, double since) {
        return calendar.isPaidBefore(maturity, since)
                ? 0
                : Payment.paid(
                        new History(new Lowering(this, market), market)
                                .replay(since)
                                .unpaid(),
                        since);
    }
}
