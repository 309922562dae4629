package backstep.engine.paths;

import backstep.engine.approximation.Approximation;
import backstep.math.kernel.Engine;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.TrialPaths;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A model on a grid. The constants of its steps are worked out once on each machine that needs them. */
public final class DiscreteModel implements Serializable {
    final Model model;
    final Grid grid;

    /** The model that a rule's basis is made for. */
    final Model regressed;

    /** The one before any shift. It chooses the features, so that a network serves in a shifted market too. */
    private final DiscreteModel base;

    private transient @Nullable MarketProcess process;
    private transient @Nullable Approximation approximation;
    private @Nullable Boolean unbounded;

    public DiscreteModel(Model model, Grid grid) {
        this.model = model;
        this.grid = grid;
        regressed = model;
        base = this;
    }

    DiscreteModel(DiscreteModel from, Model regressed, Model model, Grid grid) {
        this.model = model;
        this.grid = grid;
        this.regressed = regressed;
        base = from.base;
    }

    /** A general approximation keeps what it works out. */
    Approximation approximation(Contract contract) {
        synchronized (base) {
            if (base.approximation == null) {
                base.approximation = Approximation.of(contract, base.model);
            }
            return base.approximation;
        }
    }

    boolean isUnbounded(Contract contract, Engine engine) {
        synchronized (base) {
            if (base.unbounded == null) {
                base.unbounded = TrialPaths.isUnbounded(contract, base.model, engine.kernels());
            }
            return base.unbounded;
        }
    }

    synchronized void share(MarketProcess known) {
        process = grid.process(model, known);
    }

    synchronized MarketProcess process() {
        if (process == null) {
            process = base.equals(this) || !base.grid.market().isSameAs(grid.market())
                    ? grid.process(model)
                    : grid.process(model, base.process());
        }
        return process;
    }
}
