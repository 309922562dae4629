package backstep.engine.solver;

import backstep.engine.paths.Driver;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Randomness;
import backstep.engine.paths.Simulation;
import backstep.math.network.Gradients;
import backstep.math.network.Passes;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.settings.Settings;
import backstep.support.Deadline;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One trade, ready for any method.
 *
 * @param driver null where the equation is linear
 * @param gradients how networks are trained
 */
public record Problem(
        String tradeId,
        Contract contract,
        Model model,
        @Nullable Driver driver,
        Settings settings,
        Gradients.Factory gradients,
        Deadline deadline)
        implements Serializable {

    /** Local volatility takes at least this many steps, however near the maturity. */
    private static final int LOCAL_VOL_STEPS = 50;

    /** The target standard error, in the contract's unit. */
    public double tolerance() {
        return settings.tolerance() * contract.scale() / contract.unit();
    }

    public Problem with(Model other) {
        return new Problem(tradeId, contract, other, driver, settings, gradients, deadline);
    }

    /** With the hand-written gradients, whatever the engine. */
    Problem withOwnGradients() {
        return new Problem(tradeId, contract, model, driver, settings, Passes::new, deadline);
    }

    /** The simulation that a network trains on. */
    Simulation networkSimulation() {
        return simulation(
                Budget.steps(this), settings.network().euler(), settings.bdnn().basis());
    }

    /** A simulation with at least so many steps. */
    public Simulation simulation(int steps, boolean euler, Settings.BasisKind basis) {
        double longest = contract.horizon() / steps;
        if (model.hasLocalVolatility()) {
            longest = Math.min(
                    longest, Math.min(1.0 / settings.model().localVolSteps(), contract.horizon() / LOCAL_VOL_STEPS));
        }
        return new Simulation(
                contract,
                model,
                Grid.of(contract, model, longest),
                driver,
                euler,
                basis == Settings.BasisKind.QUADRATIC,
                Randomness.of(settings.seed(), tradeId),
                settings.engine(),
                deadline);
    }
}
