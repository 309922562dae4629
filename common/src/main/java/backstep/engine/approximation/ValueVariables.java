package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.note.NoteContract;

/** What a contract's value at some times is regressed on, the most telling first. It serves one thread. */
public sealed interface ValueVariables permits NoteVariables, SketchedVariables, RateVariables {
    /** At one of the times, after any events there. The rows are reused by the next call. */
    float[][] at(int date, float[][] spots, float[][] state);

    /** How many of the first get splines. */
    int splined();

    /** Whether the last is 0 or 1, and changes the shape of the value in the others. */
    boolean endsWithFlag();

    /** The times lie before its last event. */
    static ValueVariables of(Contract contract, Model model, double[] times, Kernels kernels) {
        ValueVariables assets = model.size() == 0
                ? null
                : contract instanceof NoteContract note
                        ? new NoteVariables(note, model, times, kernels)
                        : new SketchedVariables(new Previews(contract, model, null), times, kernels);
        return assets == null || model.movesRates()
                ? new RateVariables(new RateView(contract, model, kernels), times, assets)
                : assets;
    }
}
