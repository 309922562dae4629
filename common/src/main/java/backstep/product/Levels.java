package backstep.product;

import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Time;
import backstep.support.Refusal;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Checks that a trade's levels and its market's closes are in the same shares. A split that nobody told shows as a jump. */
public final class Levels {
    private static final double JUMP = 1.8;
    private static final String ADVICE =
            "if its shares were split, add a split row and give the trade in today's shares";

    private Levels() {}

    private record Level(String what, double value) {
        boolean isFarFrom(Level other) {
            return Math.max(value / other.value, other.value / value) >= JUMP;
        }

        @Override
        public String toString() {
            return Words.number(value) + " " + what;
        }
    }

    /** For a trade with no start. Today's spots cannot be the initial levels of one whose first date has passed. */
    public static void requireBase(Time first, List<Double> initialLevels) {
        if (first.isPast() && initialLevels.isEmpty()) {
            throw new Refusal(
                    "start_date",
                    "is required, or else initial_levels: the trade has a past date, " + first.text()
                            + ", so it was not struck on today's spots");
        }
    }

    /** Refuses an initial level that is far from the fixing on the trade's start, where the market has that. */
    public static void requireNearFixings(
            Market market, List<String> underlyings, Time start, List<Double> initialLevels) {
        for (int i = 0; i < initialLevels.size(); i++) {
            String name = underlyings.get(i);
            if (hasCloses(market, name) && market.isSound(Market.Key.fixing(name, start.date()))) {
                requireNear(name, initial(initialLevels.get(i)), close(market, name, start.date()));
            }
        }
    }

    /**
     * A remark for each asset that jumps, from its initial level through its closes to its spot.
     *
     * @param first the trade's first date, which may be before a start that it does not give
     * @param initialLevels empty where the trade gives none
     */
    public static List<String> jumps(
            Market market, List<String> underlyings, Time start, Time first, List<Double> initialLevels) {
        List<String> remarks = new ArrayList<>();
        LocalDate since = Collections.min(List.of(start.date(), first.date(), market.asOf()));
        for (int i = 0; i < underlyings.size(); i++) {
            String name = underlyings.get(i);
            List<Level> levels = closes(market, name, since);
            if (!initialLevels.isEmpty()) {
                levels.add(0, initial(initialLevels.get(i)));
            }
            IntStream.range(1, levels.size())
                    .filter(next -> levels.get(next).isFarFrom(levels.get(next - 1)))
                    .findFirst()
                    .ifPresent(next -> remarks.add(Words.quote(name) + " jumps from " + levels.get(next - 1) + " to "
                            + levels.get(next) + ": " + ADVICE));
        }
        return remarks;
    }

    private static Level initial(double level) {
        return new Level("as its initial level", level);
    }

    private static boolean hasCloses(Market market, String name) {
        return Stream.of(Kind.FIXING, Kind.SPLIT)
                .noneMatch(kind -> market.faults().containsKey(Market.Key.of(kind, name)));
    }

    private static void requireNear(String name, Level initial, Level fixing) {
        if (initial.isFarFrom(fixing)) {
            throw new Refusal(
                    "initial_levels",
                    Words.quote(name) + " has " + initial + ", but closed at " + fixing + ": " + ADVICE);
        }
    }

    /** From the last close by a date, to the spot. Bad quotes are left to the trades that need them. */
    private static List<Level> closes(Market market, String name, LocalDate since) {
        List<Level> levels = new ArrayList<>();
        NavigableSet<LocalDate> days = market.fixingDates().getOrDefault(name, Collections.emptyNavigableSet());
        if (hasCloses(market, name)) {
            days.tailSet(Objects.requireNonNullElse(days.floor(since), since))
                    .forEach(day -> levels.add(close(market, name, day)));
        }
        if (market.hasSpot(name)) {
            levels.add(new Level("today", market.spot(name).value()));
        }
        return levels;
    }

    private static Level close(Market market, String name, LocalDate day) {
        return new Level("on " + day, market.fixing(name, day, "underlyings"));
    }
}
