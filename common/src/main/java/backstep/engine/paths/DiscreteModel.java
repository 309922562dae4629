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
    final boolean euler;

    /** The model that a rule's basis is made for. */
    final Model regressed;
    /** The model before any shift. It chooses the features, so that a network serves in a shifted market too. */
    private final Model base;

    private transient @Nullable MarketProcess process;
    private transient @Nullable Approximation approximation;
    private @Nullable Boolean unbounded;

    /** With {@code euler}, lognormal spots and discounting take the paper's first-order steps. */
    public DiscreteModel(Model model, Grid grid, boolean euler) {
        this(model, model, model, grid, euler);
    }

    private DiscreteModel(Model base, Model regressed, Model model, Grid grid, boolean euler) {
        this.regressed = regressed;
        this.base = base;
        this.model = model;
        this.grid = grid;
        this.euler = euler;
    }

    DiscreteModel with(Model other, Grid otherGrid) {
        return with(other, other, otherGrid);
    }

    synchronized DiscreteModel with(Model forBasis, Model other, Grid otherGrid) {
        DiscreteModel changed = new DiscreteModel(base, forBasis, other, otherGrid, euler);
        changed.approximation = approximation;
        changed.unbounded = unbounded;
        return changed;
    }

    /** A general approximation keeps what it works out. */
    synchronized Approximation approximation(Contract contract) {
        if (approximation == null) {
            approximation = Approximation.of(contract, base);
        }
        return approximation;
    }

    synchronized boolean isUnbounded(Contract contract, Engine engine) {
        if (unbounded == null) {
            unbounded = TrialPaths.isUnbounded(contract, base, engine.kernels());
        }
        return unbounded;
    }

    synchronized MarketProcess process() {
        if (process == null) {
            process = new MarketProcess(model, grid.times(), euler);
        }
        return process;
    }
}
