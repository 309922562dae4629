package backstep.engine.approximation;

import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.note.NoteContract;
import java.util.stream.Stream;

/** For a note that is not yet struck: a struck note's functions, of the spots over their levels at the start. */
record ForwardStart(NoteContract note, Approximation struck) implements Approximation {
    @Override
    public Basis basis(Model model, Kernels kernels) {
        Basis basis = struck.basis(model, kernels);
        float[][] rebased = Rows.matrix(model.size());
        return new Basis() {
            @Override
            public int size() {
                return basis.size();
            }

            @Override
            public float[][] terms(int event, float[][] spots, float[][] state, float[] stopValue) {
                return basis.terms(event, note.rebase(kernels, rebased, spots, state), state, stopValue);
            }
        };
    }

    @Override
    public Instruments instruments(Model model, double[] times, Kernels kernels) {
        return new Rebased(struck.instruments(model, times, kernels), model.size(), times, kernels);
    }

    /** Until the start the note hardly depends on the spots, so nothing is held. */
    private final class Rebased implements Instruments {
        private final Instruments held;
        private final double[] times;
        private final Kernels k;
        private final float[][] rebased;
        private boolean waiting;

        Rebased(Instruments held, int assets, double[] times, Kernels kernels) {
            this.held = held;
            this.times = times;
            k = kernels;
            rebased = Rows.matrix(assets);
        }

        @Override
        public int features() {
            return held.features();
        }

        @Override
        public int size() {
            return held.size();
        }

        @Override
        public void observe(int period, float[][] spots, float[][] state, float[][] features) {
            waiting = times[period] < note.terms.start().years() - Time.SAME;
            held.observe(period, note.rebase(k, rebased, spots, state), state, features);
        }

        @Override
        public void gains(int period, float[][] spots, Innovations innovations, float[][] out) {
            if (waiting) {
                Stream.of(out).forEach(row -> Rows.fill(row, 0));
            } else {
                held.gains(period, rebased, innovations, out);
            }
        }

        @Override
        public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
            if (waiting) {
                Rows.fill(out, 0);
            } else {
                held.position(asset, rebased, holdings, out);
            }
        }
    }
}
