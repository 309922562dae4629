package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.process.Model;
import backstep.product.Contract;
import org.jspecify.annotations.Nullable;

/** The approximation that knows no product. All its features come from the contract's own sketch of itself. */
final class General implements Approximation {
    private final Contract contract;
    private @Nullable Previews kept;

    General(Contract contract) {
        this.contract = contract;
    }

    @Override
    public Basis basis(Model model, Kernels kernels) {
        return new GeneralBasis(previews(model), model, kernels);
    }

    @Override
    public Instruments instruments(Model model, double[] times, Kernels kernels) {
        return new GeneralInstruments(previews(model), model, times, kernels);
    }

    @SuppressWarnings("ReferenceEquality") // A model's arrays have no other equality.
    private synchronized Previews previews(Model model) {
        if (kept == null || kept.model != model) {
            kept = new Previews(contract, model);
        }
        return kept;
    }
}
