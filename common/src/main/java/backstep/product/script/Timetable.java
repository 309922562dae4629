package backstep.product.script;

import static java.util.Objects.requireNonNull;

import backstep.market.Extreme;
import backstep.market.Market;
import backstep.market.Time;
import backstep.product.Schedules;
import backstep.product.script.syntax.Script;
import backstep.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * When each block of a trade's script runs, past dates included.
 *
 * @param schedules by name
 */
record Timetable(Map<String, List<Time>> schedules, List<ScriptDate> scriptDates) implements Serializable {
    /** A schedule of more dates than this is a watch: the hedge is not rebalanced at each. */
    static final int FREQUENT = 100;

    static Timetable of(ScriptTerms terms, Market market) {
        Script script = terms.script();
        Map<String, List<Time>> schedules = new HashMap<>(terms.dates());
        schedules.put(Script.MATURITY, List.of(terms.maturity()));
        schedules.put(Script.DEFAULT, List.of());
        schedules.put(
                Script.DAILY,
                script.runsOn(Script.DAILY) || script.uses(Script.DAILY) ? days(terms, market) : List.of());
        boolean beginsLater = terms.strikesLater()
                || (terms.start().isFuture() && (script.watches() || script.reads(Script.FLOATING)));
        List<Time> times = beginsLater
                ? Schedules.union(List.of(terms.maturity()), List.of(terms.start()))
                : List.of(terms.maturity());
        List<List<Time>> byBlock = script.blocks().stream()
                .map(block -> requireNonNull(schedules.get(block.dates())))
                .toList();
        for (List<Time> dates : byBlock) {
            times = Schedules.union(times, dates);
        }
        List<ScriptDate> scriptDates = new ArrayList<>();
        for (Time time : times) {
            List<Integer> indexes = byBlock.stream()
                    .map(dates -> Math.max(Schedules.indexOf(dates, time) + 1, 0))
                    .toList();
            boolean strikes = beginsLater && time.coincides(terms.start());
            boolean last = time.coincides(terms.maturity());
            boolean routine = IntStream.range(0, indexes.size())
                    .allMatch(i -> indexes.get(i) == 0
                            || byBlock.get(i).size() > FREQUENT
                            || script.blocks().get(i).dates().equals(Script.DAILY));
            scriptDates.add(new ScriptDate(time, indexes, strikes, routine && !strikes && !last, last));
        }
        return new Timetable(schedules, List.copyOf(scriptDates));
    }

    /** With no calendar, the past days are those on which any of the assets has a fixing, or an extreme that a daily block reads. */
    private static List<Time> days(ScriptTerms terms, Market market) {
        LocalDate start = terms.start().date();
        LocalDate end = Collections.min(List.of(market.asOf(), terms.maturity().date()));
        Set<LocalDate> traded = Stream.of(Extreme.values())
                .filter(side -> terms.script().watching(Words.lower(side)).contains(Script.DAILY))
                .flatMap(side -> terms.underlyings().stream()
                        .flatMap(name -> market.extremes(side.kind(), name, start, end).keySet().stream()))
                .collect(Collectors.toSet());
        Stream<LocalDate> past = terms.calendar().isGiven()
                ? terms.calendar().businessDays(start, end.minusDays(1)).stream()
                : Stream.iterate(start.plusDays(1), end::isAfter, day -> day.plusDays(1))
                        .filter(day -> terms.underlyings().stream().anyMatch(name -> market.hasFixing(name, day))
                                || traded.contains(day));
        List<Time> coming = Schedules.daily(terms.start(), terms.maturity(), terms.calendar(), market.asOf());
        return Schedules.union(
                List.of(terms.maturity()),
                Stream.concat(past.map(day -> Time.of(market.asOf(), day)), coming.stream())
                        .toList());
    }

    List<Time> dates(String schedule) {
        return requireNonNull(schedules.get(schedule));
    }
}
