package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.note.NoteContract;
import backstep.product.option.AveragePayoff;
import backstep.product.option.OptionContract;
import backstep.product.option.RankPayoff;

/**
 * The functions from which a contract's exercise rule and hedge are learnt. The general one serves any contract. The
 * others know a product's shape, and so need fewer paths.
 */
public sealed interface Approximation
        permits General, WithRates, Approximation.OfNote, Approximation.OfAverage, Approximation.OfRank, ForwardStart {
    Basis basis(Model model, Kernels kernels);

    /** For a hedge that is rebalanced at each of these times but the last. */
    Instruments instruments(Model model, double[] times, Kernels kernels);

    /** It also serves for any shift of the base model. An option's own approximations know of no variance. */
    static Approximation of(Contract contract, Model base) {
        return base.movesRates()
                ? new WithRates(contract, base, base.size() == 0 ? null : ofAssets(contract, base))
                : ofAssets(contract, base);
    }

    private static Approximation ofAssets(Contract contract, Model base) {
        if (contract instanceof NoteContract note) {
            return note.startsLater() ? new ForwardStart(note, new OfNote(note, false)) : new OfNote(note, false);
        }
        if (contract instanceof OptionContract option && !base.isStochastic()) {
            if (option.payoff() instanceof AveragePayoff payoff) {
                return new OfAverage(contract, payoff);
            }
            if (option.payoff() instanceof RankPayoff payoff) {
                return new OfRank(contract, payoff);
            }
        }
        return new General(contract, base);
    }

    /** Whether a contract's hedge is made for its barriers, and so costs far less than the general one. */
    static boolean knowsBarriers(Contract contract) {
        return contract instanceof NoteContract;
    }

    /** What the networks that were saved in the first format were trained on. */
    static Approximation ofFirstFormat(Contract contract, Model base) {
        return contract instanceof NoteContract note ? new OfNote(note, true) : of(contract, base);
    }

    /** For a worst-of note. */
    record OfNote(NoteContract note, boolean firstFormat) implements Approximation {
        @Override
        public Basis basis(Model model, Kernels kernels) {
            return new NoteBasis(note, model, kernels);
        }

        @Override
        public Instruments instruments(Model model, double[] times, Kernels kernels) {
            return new NoteInstruments(note, model, times, firstFormat, kernels);
        }
    }

    /** For an option on a basket or a geometric mean. */
    record OfAverage(Contract contract, AveragePayoff payoff) implements Approximation {
        @Override
        public Basis basis(Model model, Kernels kernels) {
            return new AverageBasis(
                    new Average(payoff, model, contract.unit(), kernels), model, contract.events(), kernels);
        }

        @Override
        public Instruments instruments(Model model, double[] times, Kernels kernels) {
            return new AverageInstruments(
                    new Average(payoff, model, contract.unit(), kernels), contract, times, kernels);
        }
    }

    /** For an option on the best or the worst asset. */
    record OfRank(Contract contract, RankPayoff payoff) implements Approximation {
        @Override
        public Basis basis(Model model, Kernels kernels) {
            return new RankBasis(payoff, model, contract.unit(), contract.events(), kernels);
        }

        @Override
        public Instruments instruments(Model model, double[] times, Kernels kernels) {
            return new RankInstruments(payoff, model, contract.unit(), times, kernels);
        }
    }
}
