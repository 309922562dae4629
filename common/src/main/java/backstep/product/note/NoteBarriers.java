package backstep.product.note;

import static java.util.Objects.requireNonNullElse;

import backstep.process.Model;
import backstep.process.Trigger;
import backstep.product.Barrier;
import backstep.product.NearBarrier;
import backstep.product.Outcome;
import backstep.product.Today;
import backstep.support.Words;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where a note's value jumps and bends. */
record NoteBarriers(
        NoteContract note, NoteTerms terms, List<NoteEvent> schedule, double[] initialLevels, NoteState past)
        implements Serializable {
    private static final double AUTOCALL_JUMP = 0.02;

    List<Barrier> barriers() {
        KnockIn knockIn = terms.knockIn();
        double lossStarts = Math.min(knockIn.barrier(), knockIn.strike());
        List<Barrier> barriers = new ArrayList<>();
        barriers.add(barrier(
                note.horizon(), lossStarts, Math.min(knockIn.loss(lossStarts), 1), knockIn.gearing() * lossStarts));
        if (knockIn.loss(0) > 1) {
            double floored = knockIn.strike() - 1 / knockIn.gearing();
            barriers.add(barrier(note.horizon(), floored, 0, knockIn.gearing() * floored));
        }
        if (note.knockedRow >= 0) {
            barriers.add(barrier(note.horizon(), knockIn.strike(), 0, knockIn.gearing() * knockIn.strike()));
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

    List<NearBarrier> nearBarriers(Model model) {
        Today today = note.today(model);
        if (!today.continues() || note.startsLater()) {
            return List.of();
        }
        Observation next = note.nextObservation(0);
        Map<Outcome, Double> levels = new EnumMap<>(Map.of(
                Outcome.KNOCK_IN,
                        note.knockedRow >= 0 && today.state()[note.knockedRow] > 0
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

    Optional<Trigger> trigger(int event) {
        Observation observation = schedule.get(event).observation();
        double level = triggerLevel(event);
        if (observation == null || note.startsLater() || !(level > 0 && Double.isFinite(level))) {
            return Optional.empty();
        }
        KnockIn knockIn = terms.knockIn();

        boolean last = schedule.get(event).last();
        boolean flat = observation.couponBarrier() <= level
                && knockIn.barrier() <= level
                && (!last || (note.knockedRow < 0 && !observation.autocalls()));
        return Optional.of(new Trigger(barrier(0, level, 0, 0).levels(), -1, 1, flat));
    }

    /** The autocall's barrier, or at maturity the knock-in's, or else the coupon's. */
    double triggerLevel(int event) {
        Observation observation = requireNonNullElse(schedule.get(event).observation(), note.nextObservation(0));
        boolean mayKnockIn = terms.knockIn().loss(terms.knockIn().barrier()) > 0
                && terms.knockIn().barrier() > 0
                && (note.knockedRow < 0 || past.path()[note.knockedRow] == 0);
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
}
