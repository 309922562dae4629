package backstep.engine.paths;

import backstep.engine.approximation.Approximation;
import backstep.engine.approximation.AssetInstruments;
import backstep.engine.approximation.Basis;
import backstep.engine.approximation.Instruments;
import backstep.engine.approximation.QuadraticBasis;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.support.Deadline;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to make any block of one trade's paths, anywhere.
 *
 * @param driver null where the equation is linear
 * @param quadratic whether rules use the paper's basis in place of the contract's
 */
public record Simulation(
        Contract contract,
        Model model,
        Grid grid,
        @Nullable Driver driver,
        boolean euler,
        boolean quadratic,
        Randomness randomness,
        Engine engine,
        Deadline deadline)
        implements Serializable {

    public Simulation with(Model other) {
        return new Simulation(contract, other, grid, driver, euler, quadratic, randomness, engine, deadline);
    }

    public Simulation with(Grid other, Randomness numbers) {
        return new Simulation(contract, model, other, driver, euler, quadratic, numbers, engine, deadline);
    }

    /** Without the driver. */
    public Simulation linear() {
        return new Simulation(contract, model, grid, null, euler, quadratic, randomness, engine, deadline);
    }

    public Simulation withContractBasis() {
        return new Simulation(contract, model, grid, driver, euler, false, randomness, engine, deadline);
    }

    /** The path state that every path starts from. */
    public double[] state() {
        return contract.today(model).state();
    }

    public MarketProcess process() {
        return new MarketProcess(model, grid.times(), euler);
    }

    public Basis basis(Kernels kernels) {
        return quadratic
                ? new QuadraticBasis(model.size(), state().length, kernels)
                : Approximation.of(contract).basis(model, kernels);
    }

    /** The paper's instruments for a network at each step, else the contract's. */
    public Instruments instruments(boolean perStep, Kernels kernels) {
        return perStep
                ? new AssetInstruments(model.size(), state().length, grid.times(), false, kernels)
                : Approximation.of(contract).instruments(model, grid.times(), kernels);
    }
}
