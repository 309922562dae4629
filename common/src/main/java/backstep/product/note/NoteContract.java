package backstep.product.note;

import static java.util.Objects.requireNonNullElse;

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
import backstep.product.KnownCash;
import backstep.product.NearBarrier;
import backstep.product.Outcome;
import backstep.product.Payment;
import backstep.product.Right;
import backstep.product.Today;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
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
    private static final double AUTOCALL_JUMP = 0.02;

    public final NoteTerms terms;
    private final List<NoteEvent> schedule;
    /** The rows of the state, or -1. */
    public final int knockedRow;

    public final int owedRow;

    private final double[] initialLevels;
    private final NoteState past;
    private final @Nullable NoteEvent todays;
    private final Closes closes;
    private final List<Event> events;

    NoteContract(
            NoteTerms terms,
            double[] initialLevels,
            NoteState past,
            @Nullable NoteEvent todays,
            Closes closes,
            List<NoteEvent> schedule) {
        this.terms = terms;
        this.initialLevels = initialLevels;
        this.past = past;
        this.todays = todays;
        this.closes = closes;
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

    @Override
    public List<Barrier> barriers() {
        KnockIn knockIn = terms.knockIn();
        double lossStarts = Math.min(knockIn.barrier(), knockIn.strike());
        List<Barrier> barriers = new ArrayList<>();
        barriers.add(
                barrier(horizon(), lossStarts, Math.min(knockIn.loss(lossStarts), 1), knockIn.gearing() * lossStarts));
        if (knockIn.loss(0) > 1) {
            double floored = knockIn.strike() - 1 / knockIn.gearing();
            barriers.add(barrier(horizon(), floored, 0, knockIn.gearing() * floored));
        }
        if (knockedRow >= 0) {
            barriers.add(barrier(horizon(), knockIn.strike(), 0, knockIn.gearing() * knockIn.strike()));
        }
        int autocalls = 0;
        for (NoteEvent event : schedule) {
            Observation observation = event.observation();
            if (observation != null && observation.couponBarrier() > 0) {
                barriers.add(barrier(event.event().years(), observation.couponBarrier(), observation.coupon(), 0));
            }
            if (observation != null && observation.autocalls() && !event.last()) {
                // What an autocall changes is not known before the note is priced. Coupons are set to make it small,
                // and ever fewer of the paths near the barrier are still alive.
                barriers.add(barrier(
                        event.event().years(),
                        observation.autocallBarrier(),
                        Math.max(observation.coupon(), AUTOCALL_JUMP) / ++autocalls,
                        0));
            }
        }
        return barriers;
    }

    @Override
    public List<NearBarrier> nearBarriers(Model model) {
        Today today = today(model);
        if (!today.continues() || startsLater()) {
            return List.of();
        }
        Observation next = nextObservation(0);
        Map<Outcome, Double> levels = new EnumMap<>(Map.of(
                Outcome.KNOCK_IN,
                        knockedRow >= 0 && today.state()[knockedRow] > 0
                                ? 0
                                : terms.knockIn().barrier(),
                Outcome.COUPON, next.coupon() == 0 ? 0 : next.couponBarrier(),
                Outcome.AUTOCALL, next.autocalls() ? next.autocallBarrier() : 0));
        return levels.entrySet().stream()
                .filter(level -> level.getValue() > 0 && Double.isFinite(level.getValue()))
                .map(level -> NearBarrier.ofWorst(
                        Words.lower(level.getKey()),
                        barrier(0, level.getValue(), 0, 0).levels(),
                        model))
                .toList();
    }

    @Override
    public List<Payment> unpaid() {
        return past.payments().stream().filter(Payment::isDue).toList();
    }

    @Override
    public double todaysPayment() {
        return todays == null ? 0 : todays.event().payment();
    }

    @Override
    public boolean isLinearInBarriers() {
        // A coupon that is partly earned leaves part of it owed, and the issuer's choice is not linear in that.
        return owedRow < 0 || terms.callDates().isEmpty();
    }

    @Override
    public Optional<Trigger> trigger(int event) {
        Observation observation = schedule.get(event).observation();
        double level = triggerLevel(event);
        if (observation == null || startsLater() || !(level > 0 && Double.isFinite(level))) {
            return Optional.empty();
        }
        KnockIn knockIn = terms.knockIn();

        boolean last = schedule.get(event).last();
        boolean flat = observation.couponBarrier() <= level
                && knockIn.barrier() <= level
                && (!last || (knockedRow < 0 && !observation.autocalls()));
        return Optional.of(new Trigger(barrier(0, level, 0, 0).levels(), -1, 1, flat));
    }

    /** The autocall's barrier, or at maturity the knock-in's, or else the coupon's. */
    private double triggerLevel(int event) {
        Observation observation = requireNonNullElse(schedule.get(event).observation(), nextObservation(0));
        boolean mayKnockIn = terms.knockIn().loss(terms.knockIn().barrier()) > 0
                && terms.knockIn().barrier() > 0
                && (knockedRow < 0 || past.path()[knockedRow] == 0);
        return !schedule.get(event).last()
                ? observation.autocallBarrier()
                : mayKnockIn ? terms.knockIn().barrier() : observation.couponBarrier();
    }

    private Barrier barrier(double time, double performance, double jump, double kink) {
        return new Barrier(
                time,
                Arrays.stream(initialLevels).map(level -> level * performance).toArray(),
                jump,
                kink);
    }

    @Override
    public Today today(Model model) {
        if (todays == null) {
            return new Today(
                    past.dues(model), List.of(), Double.NEGATIVE_INFINITY, !past.ended(), past.path(), Set.of());
        }
        double[] spots = closes.or(model.spots());
        double worst = IntStream.range(0, spots.length)
                .mapToDouble(i -> spots[i] / initialLevels[i])
                .min()
                .orElseThrow();
        NoteState now = past.after(terms, todays, worst);
        Right right = now.ended() ? Right.NONE : todays.event().right();
        return new Today(
                now.dues(model),
                right == Right.NONE
                        ? List.of()
                        : List.of(new Today.Choice(
                                right, terms.callPrice() * todays.event().lagDiscount(model))),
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
        List<Double> flags = knockedRow >= 0 && knocked == 0 && event > 0 ? List.of(0.0, 1.0) : List.of(knocked);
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
        return (event, side, spots, state, out) -> {
            for (int i = 0; event == 0 && i < rebased.length; i++) {
                kernels.copy(state[terms.firstLevelRow() + i], spots[i]);
            }
            lowest.level(worst, startsLater() ? rebase(kernels, rebased, spots, state) : spots);
            cashFlows
                    .knowing(side, side == 0 ? 0 : triggerLevel(event))
                    .settle(schedule.get(event), discounts[event], worst, state, out);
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
