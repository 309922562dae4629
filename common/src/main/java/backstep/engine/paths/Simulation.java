package backstep.engine.paths;

import backstep.engine.approximation.AssetInstruments;
import backstep.engine.approximation.Basis;
import backstep.engine.approximation.Instruments;
import backstep.engine.approximation.Polynomials;
import backstep.engine.approximation.QuadraticBasis;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.noise.BrownianMotion;
import backstep.math.noise.Noise;
import backstep.math.noise.Randomness;
import backstep.math.sampling.Sampling;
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

    public MarketProcess process() {
        return discrete.process();
    }

    public Simulation with(Model model, Grid grid) {
        return with(new DiscreteModel(discrete, model, model, grid));
    }

    /** In another market, with the basis of this one, so that the weights of their rules can be mixed. */
    public Simulation onSameBasis(Model other) {
        return with(new DiscreteModel(discrete, discrete.regressed, other, grid()));
    }

    private Simulation with(DiscreteModel other) {
        return new Simulation(contract, other, driver, quadratic, detail, randomness, engine, deadline);
    }

    public Simulation with(Randomness other) {
        return new Simulation(contract, discrete, driver, quadratic, detail, other, engine, deadline);
    }

    /** Sharing the tables of another, wherever its assets and its steps are the same. */
    public Simulation withTablesOf(Simulation other) {
        discrete.share(other.process());
        return this;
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

    /** The number of rows in {@link ContractRun#seen}. */
    int seenRows() {
        return state().length + model().variances() + model().rateRows();
    }

    /** The noise of a purpose, at the grid's times.  */
    public Noise noise(String purpose, Sampling sampling) {
        Noise noise = model().noise(randomness, purpose, grid().times());
        return sampling == Sampling.SOBOL ? noise.anchoredAt(grid().anchors()) : noise;
    }

    /** One thread's motion for a purpose. */
    public BrownianMotion motion(String purpose, Sampling sampling, Kernels kernels) {
        return new BrownianMotion(noise(purpose, sampling), kernels);
    }

    public Basis basis(Kernels kernels) {
        Basis own = quadratic
                ? new QuadraticBasis(model().size(), seenRows(), kernels)
                : discrete.approximation(contract).basis(discrete.regressed, kernels);
        return detail == 0 ? own : new Polynomials(own, detail, contract, discrete.regressed, isUnbounded(), kernels);
    }

    /** The paper's instruments for a network at each period, else the contract's. The paper has no bonds. */
    public Instruments instruments(boolean perStep, Kernels kernels) {
        double[] times = grid().periodTimes();
        return perStep && !model().movesRates()
                ? new AssetInstruments(model().size(), seenRows(), kernels)
                : discrete.approximation(contract).instruments(model(), times, kernels);
    }
}
