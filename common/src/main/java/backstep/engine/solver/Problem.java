package backstep.engine.solver;

import backstep.engine.paths.DiscreteModel;
import backstep.engine.paths.Driver;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Simulation;
import backstep.math.network.Evaluator;
import backstep.math.network.Gradients;
import backstep.math.noise.Randomness;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.settings.Settings;
import backstep.support.Deadline;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One trade, ready for any method.
 *
 * @param subject what its random numbers are drawn for: its terms, and never its id or its quantity
 * @param driver null where the equation is linear
 * @param gradients how networks are trained
 * @param nearby null unless nearly the same terms have been priced
 */
public record Problem(
        String subject,
        Contract contract,
        Model model,
        @Nullable Driver driver,
        Settings settings,
        Gradients.Factory gradients,
        Deadline deadline,
        @Nullable Nearby nearby)
        implements Serializable {

    /** The target standard error, in the contract's unit. */
    public double tolerance() {
        return settings.tolerance() * contract.scale() / contract.unit();
    }

    public Problem with(Model other) {
        return new Problem(subject, contract, other, driver, settings, gradients, deadline, null);
    }

    /** With other random numbers. */
    Problem drawnFor(String use) {
        return new Problem(subject + " " + use, contract, model, driver, settings, gradients, deadline, nearby);
    }

    /** With the random numbers of another, and with what was found for terms near these. */
    public Problem after(Problem other, @Nullable Nearby found) {
        return new Problem(other.subject, contract, model, driver, settings, gradients, deadline, found);
    }

    /** With the hand-written gradients, whatever the engine. */
    Problem withOwnGradients() {
        return new Problem(subject, contract, model, driver, settings, Evaluator::of, deadline, nearby);
    }

    /** A simulation with at least so many hedging periods, and with time steps that suit the tolerance. */
    public Simulation simulation(int periods, boolean euler, Settings.BasisKind basis) {
        Grid grid = new TimeSteps(this).grid(periods, tolerance());
        return simulation(euler && !model.movesRates() ? grid.euler() : grid, basis);
    }

    public Simulation simulation(Grid grid, Settings.BasisKind basis) {
        return new Simulation(
                contract,
                new DiscreteModel(model, grid),
                driver,
                basis == Settings.BasisKind.QUADRATIC,
                0,
                Randomness.of(settings.seed(), subject),
                settings.engine(),
                deadline);
    }

    /** An amount in the contract's unit, in basis points of its scale. */
    double basisPoints(double amount) {
        return 1e4 * amount * contract.unit() / contract.scale();
    }
}
