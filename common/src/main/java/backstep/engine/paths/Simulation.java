package backstep.engine.paths;

import backstep.engine.approximation.AssetInstruments;
import backstep.engine.approximation.Basis;
import backstep.engine.approximation.Instruments;
import backstep.engine.approximation.Polynomials;
import backstep.engine.approximation.QuadraticBasis;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.sampling.Sampling;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.Shocks;
import backstep.product.Contract;
import backstep.support.Deadline;
import java.io.Serializable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to make any block of one trade's paths, anywhere.
 *
 * @param driver null where the equation is linear
 * @param quadratic whether rules use the paper's basis in place of the contract's
 * @param detail the level of the {@link Polynomials} that follow that basis; zero for none
 */
public record Simulation(
        Contract contract,
        DiscreteModel discrete,
        @Nullable Driver driver,
        boolean quadratic,
        int detail,
        Randomness randomness,
        Engine engine,
        Deadline deadline)
        implements Serializable {
    public Model model() {
        return discrete.model;
    }

    public Grid grid() {
        return discrete.grid;
    }

    public boolean euler() {
        return discrete.euler;
    }

    public MarketProcess process() {
        return discrete.process();
    }

    public Simulation with(Model model, Grid grid) {
        return new Simulation(
                contract, discrete.with(model, grid), driver, quadratic, detail, randomness, engine, deadline);
    }

    /** In another market, with the basis of this one, so that the weights of their rules can be mixed. */
    public Simulation onSameBasis(Model other) {
        return new Simulation(
                contract,
                discrete.with(discrete.regressed, other, grid()),
                driver,
                quadratic,
                detail,
                randomness,
                engine,
                deadline);
    }

    /** On another grid, and never with Euler's steps. */
    Simulation exactOn(Grid other) {
        DiscreteModel exact = euler() ? new DiscreteModel(model(), other, false) : discrete.with(model(), other);
        return new Simulation(contract, exact, driver, quadratic, detail, randomness, engine, deadline);
    }

    public Simulation with(Randomness other) {
        return new Simulation(contract, discrete, driver, quadratic, detail, other, engine, deadline);
    }

    /** Without the driver. */
    public Simulation linear() {
        return new Simulation(contract, discrete, null, quadratic, detail, randomness, engine, deadline);
    }

    public Simulation withContractBasis() {
        return new Simulation(contract, discrete, driver, false, 0, randomness, engine, deadline);
    }

    /** With the next level of polynomials in its basis. */
    public Simulation detailed() {
        return new Simulation(contract, discrete, driver, quadratic, detail + 1, randomness, engine, deadline);
    }

    /** Whether the contract pays ever more as the spots rise. */
    public boolean isUnbounded() {
        return discrete.isUnbounded(contract, engine);
    }

    /** The path state that every path starts from. */
    public double[] state() {
        return contract.today(model()).state();
    }

    /** The number of rows in {@link ForwardPass#seen}. */
    int seenRows() {
        return state().length + model().variances();
    }

    /** One thread's shocks for a purpose. */
    public Shocks shocks(String purpose, Sampling sampling) {
        return sampling == Sampling.SOBOL ? new SobolBridge(this, purpose) : randomness.stream(purpose);
    }

    public Basis basis(Kernels kernels) {
        Basis own = quadratic
                ? new QuadraticBasis(model().size(), seenRows(), kernels)
                : discrete.approximation(contract).basis(discrete.regressed, kernels);
        return detail == 0 ? own : new Polynomials(own, detail, contract, discrete.regressed, isUnbounded(), kernels);
    }

    /** The paper's instruments for a network at each period, else the contract's. */
    public Instruments instruments(boolean perStep, Kernels kernels) {
        double[] times = grid().periodTimes();
        return perStep
                ? new AssetInstruments(model().size(), seenRows(), kernels)
                : discrete.approximation(contract).instruments(model(), times, kernels);
    }

    /** By period: its discount factor, less 1. */
    public double[] decays() {
        int[] starts = grid().periodStarts();
        return IntStream.range(0, grid().periods())
                .mapToDouble(period -> process().decay(starts[period], starts[period + 1]))
                .toArray();
    }
}
