package backstep.engine.pde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;
import backstep.testing.Books;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConvergenceTest {
    private static PdeSolver.Result solve(Problem problem, int points, int steps) {
        Settings settings = Books.DEFAULTS.with("pde.points", points).with("pde.steps", steps);
        return new PdeSolver(problem.contract(), problem.model(), settings, problem.deadline()).solve(problem.model());
    }

    /** The strikes are away from the forward, near which the second-order term changes sign and the third shows. */
    @ParameterizedTest
    @ValueSource(strings = {Books.CALL + " strike=130", Books.CALL + " underlyings=A|B payoff=geometric strike=120"})
    void theErrorIsOfSecondOrderAndWithinItsEstimate(String trade) {
        Problem problem = Books.problem(trade, Books.MARKET, Books.DEFAULTS);
        double exact = Method.ANALYTIC.solve(problem, Workers.local()).value().value();

        PdeSolver.Result result = solve(problem, 321, 160);
        double order = Math.log((solve(problem, 81, 40).coarse() - exact) / (result.fine() - exact)) / Math.log(8);
        assertThat(order).isBetween(1.7, 2.3);
        assertThat(result.value()).isCloseTo(exact, within(result.error()));
    }

    /** Digital coupons and a barrier would leave first order, were the payoffs not smoothed. */
    @Test
    void aNoteConvergesAtSecondOrder() {
        Problem problem = Books.problem(Books.NOTE + " underlyings=B call_dates=", Books.MARKET, Books.DEFAULTS);
        double limit = solve(problem, 3201, 1280).value();
        double coarse = solve(problem, 101, 40).fine() - limit;
        double fine = solve(problem, 401, 160).fine() - limit;
        assertThat(Math.log(Math.abs(coarse / fine)) / Math.log(4)).isGreaterThan(1.6);
    }
}
