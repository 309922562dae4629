package backstep.product.note;

import static java.util.Objects.requireNonNull;

import backstep.market.Extreme;
import backstep.market.Time;
import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.process.Trigger;
import backstep.product.Barrier;
import backstep.product.BestOrWorst;
import backstep.product.CashFlows;
import backstep.product.Closes;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.EventCash;
import backstep.product.KnownCash;
import backstep.product.NearBarrier;
import backstep.product.Outcome;
import backstep.product.Payment;
import backstep.product.Right;
import backstep.product.Today;
import backstep.product.Touch;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A note from today on, for a notional of 1. Its path state has a row for the knock-in where that is watched before
 * maturity, and then a row for the coupons owed where it has memory. A note that is not yet struck ends it with a row for
 * each asset's initial level, in that asset's unit.
 */
public final class NoteContract implements Contract {

    public final NoteTerms terms;
    private final List<NoteEvent> schedule;
    /** The rows of the state, or -1. */
    public final int knockedRow;

    public final int owedRow;

    private final double[] initialLevels;
    private final NoteState past;
    private final @Nullable Todays todays;
    private final List<Event> events;

    /** Today's event. {@code lowest} is the worst performance so far today, which no shift of the market undoes. */
    record Todays(NoteEvent event, Closes closes, double lowest) implements Serializable {}

    NoteContract(
            NoteTerms terms,
            double[] initialLevels,
            NoteState past,
            @Nullable Todays todays,
            List<NoteEvent> schedule) {
        this.terms = terms;
        this.initialLevels = initialLevels;
        this.past = past;
        this.todays = todays;

        this.schedule = schedule;
        events = schedule.stream().map(NoteEvent::event).toList();
        knockedRow = terms.knockedRow();
        owedRow = terms.owedRow();
    }

    @Override
    public List<Event> events() {
        return events;
    }

    @Override
    public double scale() {
        return 1;
    }

    @Override
    public double unit() {
        return 1;
    }

    @Override
    public boolean startsLater() {
        return terms.startsLater();
    }

    private NoteBarriers levels() {
        return new NoteBarriers(this, terms, schedule, initialLevels, past);
    }

    @Override
    public List<Barrier> barriers() {
        return levels().barriers();
    }

    @Override
    public List<NearBarrier> nearBarriers(Model model) {
        return levels().nearBarriers(model);
    }

    @Override
    public Optional<Trigger> trigger(int event) {
        return levels().trigger(event);
    }

    /** A note that has knocked in has nothing left to watch. */
    @Override
    public Set<Extreme> extremes() {
        boolean watches = terms.watchesAlways()
                && !events.isEmpty()
                && past.path()[knockedRow] == 0
                && (todays == null || todays.lowest() > terms.knockIn().barrier());
        return watches ? Set.of(Extreme.LOW) : Set.of();
    }

    private boolean watchesUpTo(int event) {
        return terms.watchesAlways() && schedule.get(event).watched();
    }

    private double initialLevel(int asset, double[] state) {
        return initialLevels[asset] * (startsLater() ? state[terms.firstLevelRow() + asset] : 1);
    }

    @Override
    public List<Touch> touches(int event, double[] state) {
        return !watchesUpTo(event) || state[knockedRow] > 0 || terms.knockIn().barrier() <= 0
                ? List.of()
                : IntStream.range(0, initialLevels.length)
                        .mapToObj(i -> new Touch(Extreme.LOW, i, terms.knockIn().barrier() * initialLevel(i, state)))
                        .toList();
    }

    @Override
    public Set<Outcome> pass(int event, Touch reached, double[] state) {
        if (touches(event, state).stream()
                .noneMatch(
                        touch -> touch.asset() == reached.asset() && reached.level() <= touch.level() * (1 + 1e-12))) {
            return Set.of();
        }
        state[knockedRow] = 1;
        return Set.of(Outcome.KNOCK_IN);
    }

    @Override
    public List<Payment> unpaid() {
        return past.payments().stream().filter(Payment::isDue).toList();
    }

    @Override
    public double todaysPayment() {
        return todays == null ? 0 : todays.event().event().payment();
    }

    @Override
    public boolean isLinearInBarriers() {
        // A coupon that is partly earned leaves part of it owed, and the issuer's choice is not linear in that.
        return owedRow < 0 || terms.callDates().isEmpty();
    }

    @Override
    public Today today(Model model) {
        if (todays == null) {
            return new Today(
                    past.dues(model), List.of(), Double.NEGATIVE_INFINITY, !past.ended(), past.path(), Set.of());
        }
        double[] spots = todays.closes().or(model.spots());
        double worst = IntStream.range(0, spots.length)
                .mapToDouble(i -> spots[i] / initialLevels[i])
                .min()
                .orElseThrow();
        NoteState now = past.after(terms, todays.event(), worst, todays.lowest());
        Right right = now.ended() ? Right.NONE : todays.event().event().right();
        return new Today(
                now.dues(model),
                right == Right.NONE
                        ? List.of()
                        : List.of(new Today.Choice(
                                right,
                                terms.callPrice() * todays.event().event().lagDiscount(model))),
                Double.NEGATIVE_INFINITY,
                !now.ended(),
                now.path(),
                now.outcomes());
    }

    @Override
    public double[] state(double[] today, Map<String, Double> parts) {
        double knocked = parts.getOrDefault("knocked_in", knockedRow < 0 ? 0 : today[knockedRow]);
        double owed = parts.getOrDefault("coupons_owed", owedRow < 0 ? 0 : today[owedRow]);
        if (knocked > 0 && knockedRow < 0) {
            throw new Refusal("knocked_in", "this note can only knock in at maturity");
        }
        if (owed > 0 && owedRow < 0) {
            throw new Refusal("coupons_owed", "this note has no memory");
        }
        return with(today, knocked, owed);
    }

    @Override
    public List<double[]> states(int event, double[] today) {
        List<Double> amounts = new ArrayList<>(List.of(owedRow < 0 ? 0 : today[owedRow]));
        for (NoteEvent earlier : schedule.subList(0, event)) {
            Observation observation = earlier.observation();
            if (observation != null && owedRow >= 0) {
                amounts.replaceAll(owed -> owed + observation.coupon());
                if (observation.couponBarrier() <= 0) {
                    amounts.clear();
                }
                amounts.add(0.0);
            }
        }
        double knocked = knockedRow < 0 ? 0 : today[knockedRow];
        List<Double> flags = knockedRow >= 0 && knocked == 0 && (event > 0 || watchesUpTo(event))
                ? List.of(0.0, 1.0)
                : List.of(knocked);
        return flags.stream()
                .flatMap(flag -> amounts.stream().distinct().map(owed -> with(today, flag, owed)))
                .toList();
    }

    private double[] with(double[] state, double knocked, double owed) {
        double[] changed = state.clone();
        if (knockedRow >= 0) {
            changed[knockedRow] = knocked;
        }
        if (owedRow >= 0) {
            changed[owedRow] = owed;
        }
        return changed;
    }

    @Override
    public CashFlows cashFlows(Model model, RowFunctions kernels, double smoothing) {
        NoteCashFlows<float[]> cashFlows = new NoteCashFlows<>(terms, kernels, smoothing);
        double[] discounts = lagDiscounts(model);
        BestOrWorst lowest = new BestOrWorst(scales(model), -1, kernels);
        float[] worst = Rows.row();
        float[][] rebased = Rows.matrix(startsLater() ? model.size() : 0);
        NoteBarriers levels = levels();
        return new CashFlows() {
            @Override
            public void settle(int event, int side, float[][] spots, float[][] state, EventCash<float[]> out) {
                for (int i = 0; event == 0 && i < rebased.length; i++) {
                    kernels.copy(state[terms.firstLevelRow() + i], spots[i]);
                }
                cashFlows
                        .knowing(side, side == 0 ? 0 : levels.triggerLevel(event))
                        .settle(schedule.get(event), discounts[event], worst(spots, state), state, out);
            }

            @Override
            public void watch(int event, Map<Extreme, float[][]> extremes, float[][] state) {
                if (watchesUpTo(event)) {
                    cashFlows.touch(worst(requireNonNull(extremes.get(Extreme.LOW)), state), state);
                }
            }

            private float[] worst(float[][] spots, float[][] state) {
                lowest.level(worst, startsLater() ? rebase(kernels, rebased, spots, state) : spots);
                return worst;
            }
        };
    }

    @Override
    public KnownCash along(int event, double[] spots, double[] state) {
        double worst = Double.MAX_VALUE;
        for (int i = 0; i < spots.length; i++) {
            if (startsLater() && event == 0) {
                state[terms.firstLevelRow() + i] = spots[i] / initialLevels[i];
            }
            worst = Math.min(
                    worst, spots[i] / initialLevels[i] / (startsLater() ? state[terms.firstLevelRow() + i] : 1));
        }
        NoteState after =
                new NoteState(state, List.of(), false, null, Set.of()).after(terms, schedule.get(event), worst);
        System.arraycopy(after.path(), 0, state, 0, state.length);
        return new KnownCash(
                after.payments().stream().mapToDouble(Payment::amount).sum(),
                after.ended(),
                events.get(event).stoppable() && !after.ended()
                        ? OptionalDouble.of(terms.callPrice())
                        : OptionalDouble.empty(),
                after.outcomes());
    }

    /** For a note that starts later: writes the spots as they would be, had it been struck on today's. */
    public float[][] rebase(RowFunctions k, float[][] out, float[][] spots, float[][] state) {
        for (int i = 0; i < out.length; i++) {
            k.clamp(out[i], state[terms.firstLevelRow() + i], Asset.FLOOR, Float.MAX_VALUE);
            k.div(out[i], spots[i], out[i]);
        }
        return out;
    }

    /** What turns each spot, in its unit, into its performance. */
    public double[] scales(Model model) {
        return IntStream.range(0, initialLevels.length)
                .mapToDouble(i -> model.assets().get(i).unit() / initialLevels[i])
                .toArray();
    }

    /** The first observation after a time, or the last one. */
    public Observation nextObservation(double time) {
        List<Observation> all = terms.observations();
        int next = 0;
        while (next < all.size() - 1 && all.get(next).time().years() <= time + Time.SAME) {
            next++;
        }
        return all.get(next);
    }
}
