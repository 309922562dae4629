package backstep.product.note;

import backstep.market.Market;
import backstep.market.Time;
import backstep.process.Model;
import backstep.product.Calendar;
import backstep.product.Closes;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.Levels;
import backstep.product.Payment;
import backstep.product.Right;
import backstep.product.Schedules;
import backstep.product.Stop;
import backstep.product.Terms;
import backstep.support.Refusal;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A note's term sheet.
 *
 * @param observations in order, past ones included, ending at maturity
 * @param start today where the trade gives none
 * @param initialLevels empty where they are the spots of the start
 * @param touched whether it is on record as knocked in, whatever the closes say
 */
public record NoteTerms(
        List<String> underlyings,
        List<Observation> observations,
        boolean memory,
        KnockIn knockIn,
        List<Time> callDates,
        double callPrice,
        Time start,
        boolean startGiven,
        List<Double> initialLevels,
        Calendar calendar,
        boolean touched)
        implements Terms {

    private static final double WEEK = 7 / Time.DAYS_A_YEAR;

    @Override
    public Time maturity() {
        return observations.get(observations.size() - 1).time();
    }

    @Override
    public Stream<?> particulars() {
        return Stream.of(
                        observations.stream()
                                .flatMap(date -> Stream.of(
                                        date.time(), date.coupon(), date.couponBarrier(), date.autocallBarrier())),
                        Stream.of(
                                memory,
                                knockIn.barrier(),
                                knockIn.watch(),
                                knockIn.strike(),
                                knockIn.gearing(),
                                callPrice),
                        callDates.stream())
                .flatMap(parts -> parts);
    }

    @Override
    public Effort effort() {
        int daily = watchesDaily() || watchesAlways()
                ? (int) (Schedules.TRADING_DAYS * Math.max(maturity().years(), 0))
                : 0;
        return new Effort(
                observations.size(),
                daily,
                callDates.size(),
                true,
                0.013 * StrictMath.log(1.0 + underlyings.size()),
                6);
    }

    @Override
    public List<String> review(Market market) {
        if (calendar.isPaid(maturity())) {
            return List.of();
        }
        Time first = observations.get(0).time();
        if (startGiven) {
            Levels.requireNearFixings(market, underlyings, start, initialLevels);
        } else {
            Levels.requireBase(first, initialLevels);
        }
        List<String> remarks = new ArrayList<>(Levels.jumps(market, underlyings, start, first, initialLevels));
        if (!startGiven
                && isStruckAtSpots(market)
                && first.isFuture()
                && first.years() < WEEK
                && maturity().years() > 4 * WEEK) {
            remarks.add("it seems to be struck today, yet has a coupon date on " + first.date()
                    + ": give start_date, so that a rule counts from it");
        }
        return remarks;
    }

    private boolean isStruckAtSpots(Market market) {
        return !initialLevels.isEmpty()
                && IntStream.range(0, underlyings.size())
                        .allMatch(i -> market.hasSpot(underlyings.get(i))
                                && initialLevels
                                        .get(i)
                                        .equals(market.spot(underlyings.get(i)).value()));
    }

    @Override
    public Optional<String> expiry(Market market) {
        if (calendar.isPaid(maturity())) {
            return Optional.of("matured on " + maturity().date());
        }
        return new NoteHistory(this, market)
                .replay()
                .autocall()
                .filter(calendar::isPaid)
                .map(time -> "autocalled on " + time.date());
    }

    @Override
    public Contract resolve(Market market, Model model, int americanDates) {
        NoteHistory history = new NoteHistory(this, market);
        NoteState past = history.replay();
        List<Time> observed = observations.stream().map(Observation::time).toList();
        List<Time> dated = Schedules.union(
                Schedules.union(observed, callDates),
                startsLater() || (watchesAlways() && start.isFuture()) ? List.of(start) : List.of());
        List<Time> daily = watchesDaily()
                ? Schedules.daily(start, maturity(), calendar, market.asOf())
                : watchesAlways() && !start.isFuture() ? List.of(Time.of(market.asOf(), market.asOf())) : List.of();
        NoteEvent today = null;
        List<NoteEvent> events = new ArrayList<>();
        for (Time time : Schedules.union(dated, daily)) {
            if (time.isPast() || past.ended()) {
                continue;
            }
            int observation = Schedules.indexOf(observed, time);
            boolean last = observation == observed.size() - 1;
            boolean callable = Schedules.indexOf(callDates, time) >= 0;
            NoteEvent event = new NoteEvent(
                    new Event(
                            time,
                            calendar.payment(time),
                            callable && !last ? Right.ISSUER : Right.NONE,
                            Schedules.indexOf(dated, time) < 0),
                    observation < 0 ? null : observations.get(observation),
                    (observation >= 0 && watches(last))
                            || Schedules.indexOf(daily, time) >= 0
                            || (watchesAlways() && time.isAfter(start)),
                    callable,
                    last);
            if (time.isToday()) {
                today = event;
            } else {
                events.add(event);
            }
        }
        return new NoteContract(
                this,
                history.initialLevels(),
                past,
                today == null
                        ? null
                        : new NoteContract.Todays(today, Closes.of(market, underlyings), history.lowestToday()),
                List.copyOf(events));
    }

    /** The row of the path state that says whether the note has knocked in, or -1 where only maturity looks. */
    public int knockedRow() {
        return knockIn.watch() == Watch.MATURITY && !touched ? -1 : 0;
    }

    /** The row that holds the coupons owed, or -1 where the note has no memory. */
    public int owedRow() {
        return memory ? knockedRow() + 1 : -1;
    }

    /** Whether the initial levels are the spots of a day that is still to come. */
    boolean startsLater() {
        return start.isFuture() && initialLevels.isEmpty();
    }

    int firstLevelRow() {
        return Math.max(knockedRow(), owedRow()) + 1;
    }

    /** The path state before anything has happened. */
    double[] stateAtStart() {
        double[] state = new double[firstLevelRow() + (startsLater() ? underlyings.size() : 0)];
        Arrays.fill(state, firstLevelRow(), state.length, 1);
        if (touched) {
            state[knockedRow()] = 1;
        }
        return state;
    }

    /** Whether an observation date looks at the knock-in barrier. */
    boolean watches(boolean last) {
        return last || (knockIn.watch() != Watch.MATURITY && !touched);
    }

    boolean watchesDaily() {
        return knockIn.watch() == Watch.DAILY && !touched;
    }

    boolean watchesAlways() {
        return knockIn.watch() == Watch.CONTINUOUS && !touched;
    }

    /** The same note, with its barrier touched on a day. It refuses a day on which the barrier is not watched. */
    public NoteTerms touchedOn(LocalDate day) {
        boolean watched = switch (knockIn.watch()) {
            case MATURITY -> day.equals(maturity().date());
            case OBSERVATION ->
                observations.stream().anyMatch(date -> day.equals(date.time().date()));
            case DAILY ->
                !day.isAfter(maturity().date())
                        && (!calendar.isGiven()
                                || calendar.roll(day).equals(day)
                                || observations.stream()
                                        .anyMatch(date -> day.equals(date.time().date())));
            case CONTINUOUS -> !day.isAfter(maturity().date());
        };
        if (!watched) {
            throw new Refusal(
                    "the barrier is not watched on " + day + ", since knock_in_watch is " + Words.lower(knockIn.watch())
                            + " and maturity is on " + maturity().date());
        }
        return knockedIn();
    }

    public NoteTerms knockedIn() {
        return new NoteTerms(
                underlyings,
                observations,
                memory,
                knockIn,
                callDates,
                callPrice,
                start,
                startGiven,
                initialLevels,
                calendar,
                true);
    }

    @Override
    public boolean offers(Stop stop, Market market) {
        return stop.right() == Right.ISSUER && stop.isAmong(callDates);
    }

    /** A called note pays the same whether or not it has knocked in, so the closes of its watch are not asked for. */
    @Override
    public List<Payment> paymentsUpTo(Stop stop, Market market, double since, double[] today) {
        NoteState state = new NoteHistory(knockedIn(), market).upToCall(stop.time(), since, today);
        if (state.ended()) {
            throw stop.refused(
                    "it had autocalled on " + state.autocall().orElseThrow().date());
        }
        return Stream.concat(
                        state.payments().stream(), Stream.of(new Payment(calendar.payment(stop.time()), callPrice)))
                .toList();
    }

    @Override
    public double paid(Market market, double since) {
        return calendar.isPaidBefore(maturity(), since)
                ? 0
                : Payment.paid(new NoteHistory(this, market).replay(since).payments(), since);
    }
}
