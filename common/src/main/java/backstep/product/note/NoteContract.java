package backstep.product.note;

import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.process.Model;
import backstep.product.Basis;
import backstep.product.CashFlows;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.Instruments;
import backstep.product.Right;
import backstep.product.Today;
import backstep.support.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A note from today on, for a notional of 1. Its path state has a row for the knock-in where that is watched before
 * maturity, and then a row for the coupons owed where it has memory.
 */
final class NoteContract implements Contract {
    final NoteTerms terms;
    final List<NoteEvent> schedule;
    /** The rows of the state, or -1. */
    final int knockedRow;

    final int owedRow;

    private final double[] initialLevels;
    private final NoteState past;
    private final @Nullable NoteEvent todays;
    private final List<Event> events;

    NoteContract(
            NoteTerms terms,
            double[] initialLevels,
            NoteState past,
            @Nullable NoteEvent todays,
            List<NoteEvent> schedule) {
        this.terms = terms;
        this.initialLevels = initialLevels;
        this.past = past;
        this.todays = todays;
        this.schedule = schedule;
        events = schedule.stream().map(NoteEvent::event).toList();
        knockedRow = terms.knockIn().watch() == Watch.MATURITY ? -1 : 0;
        owedRow = terms.memory() ? knockedRow + 1 : -1;
    }

    @Override
    public List<Event> events() {
        return events;
    }

    @Override
    public Right right() {
        boolean callable = events.stream().anyMatch(Event::stoppable)
                || (todays != null && todays.event().stoppable());
        return callable ? Right.ISSUER : Right.NONE;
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
    public boolean hasBarriers() {
        return true;
    }

    @Override
    public Today today(Model model) {
        if (todays == null) {
            return new Today(
                    past.dues(model),
                    null,
                    Double.NEGATIVE_INFINITY,
                    !past.ended(),
                    state(past.knockedIn() ? 1 : 0, past.owed()),
                    Set.of());
        }
        double[] spots = model.spots();
        double worst = IntStream.range(0, spots.length)
                .mapToDouble(i -> spots[i] / initialLevels[i])
                .min()
                .orElseThrow();
        NoteState now = past.after(terms, todays, worst);
        Double call = todays.event().stoppable() && !now.ended()
                ? terms.callPrice() * todays.event().lagDiscount(model)
                : null;
        return new Today(
                now.dues(model),
                call,
                Double.NEGATIVE_INFINITY,
                !now.ended(),
                state(now.knockedIn() ? 1 : 0, now.owed()),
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
        return state(knocked, owed);
    }

    private double[] state(double knocked, double owed) {
        return DoubleStream.concat(
                        knockedRow < 0 ? DoubleStream.empty() : DoubleStream.of(knocked),
                        owedRow < 0 ? DoubleStream.empty() : DoubleStream.of(owed))
                .toArray();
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
                .flatMap(flag -> amounts.stream().distinct().map(owed -> state(flag, owed)))
                .toList();
    }

    @Override
    public CashFlows cashFlows(Model model, Kernels kernels, double smoothing) {
        return new NoteCashFlows(this, model, kernels, smoothing);
    }

    @Override
    public Basis basis(Model model, Kernels kernels) {
        return new NoteBasis(this, model, kernels);
    }

    @Override
    public Instruments instruments(Model model, double[] times, Kernels kernels) {
        return new NoteInstruments(this, model, times, kernels);
    }

    /** What turns each spot, in its unit, into its performance. */
    double[] scales(Model model) {
        return IntStream.range(0, initialLevels.length)
                .mapToDouble(i -> model.assets().get(i).unit() / initialLevels[i])
                .toArray();
    }

    /** The first observation after a time, or the last one. */
    Observation nextObservation(double time) {
        List<Observation> all = terms.observations();
        return all.stream()
                .filter(next -> next.time().years() > time + Time.SAME)
                .findFirst()
                .orElse(all.get(all.size() - 1));
    }
}
