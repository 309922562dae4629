package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.process.Model;
import backstep.product.Contract;

/** The approximation that knows no product. All its features come from the contract's own sketch of itself. */
final class General implements Approximation {
    private final Previews base;

    /** For the shifted model that was last asked for. */
    private Previews shifted;

    General(Contract contract, Model model) {
        base = new Previews(contract, model, null);
        shifted = base;
    }

    @Override
    public Basis basis(Model model, Kernels kernels) {
        return new GeneralBasis(previews(model), model, kernels);
    }

    @Override
    public Instruments instruments(Model model, double[] times, Kernels kernels) {
        return new GeneralInstruments(previews(model), times, kernels);
    }

    private synchronized Previews previews(Model model) {
        if (model.equals(base.model)) {
            return base;
        }
        if (!model.equals(shifted.model)) {
            shifted = new Previews(base.contract, model, base.sites);
        }
        return shifted;
    }
}
