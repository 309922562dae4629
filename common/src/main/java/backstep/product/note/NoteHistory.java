package backstep.product.note;

import backstep.market.Extreme;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Time;
import backstep.product.Closes;
import backstep.product.Event;
import backstep.product.PastExtremes;
import backstep.product.Right;
import backstep.product.Schedules;
import java.time.LocalDate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Rebuilds a note's past from fixings. It asks only for the fixings that can change what the note will pay. */
final class NoteHistory {
    private final NoteTerms terms;
    private final Market market;

    NoteHistory(NoteTerms terms, Market market) {
        this.terms = terms;
        this.market = market;
    }

    double[] initialLevels() {
        return IntStream.range(0, terms.underlyings().size())
                .mapToDouble(this::initialLevel)
                .toArray();
    }

    private double initialLevel(int asset) {
        if (!terms.initialLevels().isEmpty()) {
            return terms.initialLevels().get(asset);
        }
        return Closes.atStart(market, terms.underlyings().get(asset), terms.start());
    }

    /** The state before today's events. */
    NoteState replay() {
        return replay(0);
    }

    /** Its payments are right from a time on. */
    NoteState replay(double since) {
        NoteState past = NoteState.atStart(terms);
        LocalDate watchedTo = terms.start().date();
        for (Observation observation : terms.observations()) {
            Time time = observation.time();
            if (!time.isPast() || past.ended()) {
                break;
            }
            past = watch(past, watchedTo, time.date().minusDays(terms.watchesAlways() ? 0 : 1));
            watchedTo = time.date();
            past = observed(past, observation, time.coincides(terms.maturity()), since, new double[0]);
        }
        return past.ended() ? past : watch(past, watchedTo, market.asOf().minusDays(1));
    }

    /** For a note whose barrier needs no watching: the state when it was called, after that day's coupon. */
    NoteState upToCall(Time call, double since, double[] today) {
        NoteState state = NoteState.atStart(terms);
        for (Observation observation : terms.observations()) {
            if (!state.ended() && !observation.time().date().isAfter(call.date())) {
                state = observed(state, observation, false, since, today);
            }
        }
        return state;
    }

    private NoteState observed(NoteState past, Observation observation, boolean last, double since, double[] today) {
        Time time = observation.time();
        boolean couponMatters = observation.couponBarrier() > 0
                && (terms.memory() || !terms.calendar().isPaidBefore(time, since));
        boolean watched = last || (terms.watches(false) && !terms.watchesAlways());
        double worst = 1;
        if (couponMatters || observation.autocalls() || watched) {
            worst = time.isPast() ? worst(time.date(), "observation_dates") : worst(asset -> today[asset]);
        }
        Event event = new Event(time, terms.calendar().payment(time), Right.NONE, false);
        boolean callable = Schedules.indexOf(terms.callDates(), time) >= 0;
        return past.after(terms, new NoteEvent(event, observation, watched, callable, last), worst);
    }

    /** The worst performance so far today, if the barrier is watched at every moment. */
    double lowestToday() {
        boolean seasoned = terms.start().isPast()
                || (!terms.startGiven() && !terms.initialLevels().isEmpty());
        return terms.watchesAlways() && !terms.start().isFuture()
                ? worst(asset -> extremes().today(Extreme.LOW, asset, seasoned))
                : Extreme.LOW.unseen();
    }

    private PastExtremes extremes() {
        return new PastExtremes(market, terms.underlyings(), terms.calendar());
    }

    private NoteState watch(NoteState past, LocalDate after, LocalDate last) {
        if (!(terms.watchesDaily() || terms.watchesAlways()) || !last.isAfter(after)) {
            return past;
        }
        double lowest = Double.MAX_VALUE;
        if (terms.watchesAlways()) {
            lowest = worst(asset -> extremes().between(Extreme.LOW, asset, after, last, "knock_in_watch"));
        } else if (terms.calendar().isGiven()) {
            for (LocalDate day : terms.calendar().businessDays(after, last)) {
                lowest = Math.min(lowest, worst(day, "knock_in_watch"));
            }
        } else {
            for (int asset = 0; asset < terms.underlyings().size(); asset++) {
                lowest = Math.min(lowest, lowestSupplied(asset, after, last));
            }
        }
        Event event = new Event(Time.of(market.asOf(), last), 0, Right.NONE, true);
        return past.after(terms, new NoteEvent(event, null, true, false, false), lowest);
    }

    private double lowestSupplied(int asset, LocalDate after, LocalDate last) {
        String name = terms.underlyings().get(asset);
        market.refuseFault(Market.Key.of(Kind.FIXING, name));
        return after.plusDays(1)
                .datesUntil(last.plusDays(1))
                .filter(day -> market.hasFixing(name, day))
                .mapToDouble(day -> market.fixing(name, day, "knock_in_watch") / initialLevel(asset))
                .min()
                .orElse(Double.MAX_VALUE);
    }

    private double worst(LocalDate date, String column) {
        return worst(asset -> market.fixing(terms.underlyings().get(asset), date, column));
    }

    private double worst(IntToDoubleFunction level) {
        return IntStream.range(0, terms.underlyings().size())
                .mapToDouble(asset -> level.applyAsDouble(asset) / initialLevel(asset))
                .min()
                .orElseThrow();
    }
}
