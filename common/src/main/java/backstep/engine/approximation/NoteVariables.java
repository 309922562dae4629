package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.note.NoteContract;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** For a note: the worst performance, the chances of staying above each barrier, how crowded the bottom is, and its state. */
final class NoteVariables implements ValueVariables {
    /** Among {@link NoteBasis#barriers}: the knock-in, the autocall, the next coupon, the strike and the last coupon. */
    private static final int[] ORDER = {4, 2, 0, 3, 1};

    /** The relative distance from the worst asset within which another counts. */
    private static final double TEMPERATURE = 0.15;

    private final Kernels k;
    private final NoteContract note;
    private final Model model;
    private final List<List<Optional<BarrierDistance>>> barriers;
    private final BarrierDigital digital;
    private final SoftExtreme bottom;
    private final float[][] rebased;
    private final float[][] logSpots;
    private final TermList rows;

    NoteVariables(NoteContract note, Model model, double[] times, Kernels kernels) {
        k = kernels;
        this.note = note;
        this.model = model;
        BarrierDistance.Source distances = new BarrierDistance.Source(model, note.scales(model), true);
        barriers = Arrays.stream(times)
                .mapToObj(time -> NoteBasis.barriers(note, time, distances))
                .toList();
        digital = new BarrierDigital(model, kernels);
        bottom = new SoftExtreme(note.scales(model), -1, 1, kernels);
        rebased = Rows.matrix(model.size());
        logSpots = Rows.matrix(model.size());
        rows = new TermList(kernels);
    }

    @Override
    public float[][] at(int date, float[][] given, float[][] state) {
        float[][] spots = note.startsLater() ? note.rebase(k, rebased, given, state) : given;
        float[][] variances = Variances.of(model, state);
        for (int i = 0; i < spots.length; i++) {
            k.log(logSpots[i], spots[i]);
        }
        rows.begin();
        bottom.weigh(spots, TEMPERATURE);
        k.clamp(rows.next(), bottom.level, 0, 2);
        for (int barrier : ORDER) {
            Optional<BarrierDistance> distance = barriers.get(date).get(barrier);
            if (distance.isPresent()) {
                digital.read(distance.get(), logSpots, variances);
                rows.add(digital.survival);
            } else {
                Rows.fill(rows.next(), 0);
            }
        }
        if (model.isStochastic()) {
            float[] volatility = rows.next();
            bottom.mean(volatility, 0, variances);
            k.sqrt(volatility, volatility);
        }
        if (note.owedRow >= 0) {
            rows.add(state[note.owedRow]);
        }
        if (spots.length > 1) {
            rows.add(bottom.share(0));
            for (int i = 1; i < Math.min(spots.length, Preview.FEW); i++) {
                bottom.part(rows.next(), 0, i);
            }
        }
        if (endsWithFlag()) {
            rows.add(state[note.knockedRow]);
        }
        float[][] all = rows.finish();
        return Arrays.copyOfRange(all, 1, all.length);
    }

    @Override
    public int splined() {
        return 3;
    }

    @Override
    public boolean endsWithFlag() {
        return note.knockedRow >= 0;
    }
}
