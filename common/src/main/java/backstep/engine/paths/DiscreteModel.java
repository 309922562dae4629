package backstep.engine.paths;

import backstep.engine.approximation.Approximation;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.product.Contract;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A model on a grid. The constants of its steps are worked out once on each machine that needs them. */
public final class DiscreteModel implements Serializable {
    final Model model;
    final Grid grid;
    final boolean euler;
    /** The model before any shift. It chooses the features, so that a network serves in a shifted market too. */
    private final Model base;

    private transient @Nullable MarketProcess process;
    private transient @Nullable Approximation approximation;

    /** With {@code euler}, lognormal spots and discounting take the paper's first-order steps. */
    public DiscreteModel(Model model, Grid grid, boolean euler) {
        this(model, model, grid, euler);
    }

    private DiscreteModel(Model base, Model model, Grid grid, boolean euler) {
        this.base = base;
        this.model = model;
        this.grid = grid;
        this.euler = euler;
    }

    synchronized DiscreteModel with(Model other, Grid otherGrid) {
        DiscreteModel changed = new DiscreteModel(base, other, otherGrid, euler);
        changed.approximation = approximation;
        return changed;
    }

    /** A general approximation keeps what it works out. */
    synchronized Approximation approximation(Contract contract) {
        if (approximation == null) {
            approximation = Approximation.of(contract, base);
        }
        return approximation;
    }

    synchronized MarketProcess process() {
        if (process == null) {
            process = new MarketProcess(model, grid.times(), euler);
        }
        return process;
    }
}
