package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.market.Time;
import backstep.math.kernel.RowFunctions;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.process.Model;
import backstep.product.CashFlows;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.KnownCash;
import backstep.product.Right;
import backstep.product.Today;
import backstep.testing.Books;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A contract that no product has: a put that its writer may cancel for a penalty (Kifer, 2000), on the general approximation. */
class BothSidesTest {
    private record CancellablePut(double penalty) implements Contract {
        @Override
        public List<Event> events() {
            List<Event> events = new ArrayList<>();
            for (int quarter = 1; quarter <= 4; quarter++) {
                Time time = Time.of(Books.AS_OF, quarter / 4.0);
                (quarter < 4 ? List.of(Right.HOLDER, Right.ISSUER) : List.of(Right.NONE))
                        .forEach(right -> events.add(new Event(time, time.years(), right, false)));
            }
            return events;
        }

        @Override
        public KnownCash along(int event, double[] spots, double[] state) {
            throw new UnsupportedOperationException();
        }

        @Override
        public double scale() {
            return 100;
        }

        @Override
        public double unit() {
            return 100;
        }

        @Override
        public Today today(Model model) {
            return new Today(0, List.of(), 0, true, new double[0], Set.of());
        }

        @Override
        public CashFlows cashFlows(Model model, RowFunctions k, double smoothing) {
            List<Event> events = events();
            return (event, side, spots, state, out) -> {
                Right right = events.get(event).right();
                float[] value = right == Right.NONE ? out.cash : out.stopValue;
                k.affine(value, -1, spots[0], 1.05);
                k.clamp(value, value, 0, 2);
                k.affine(value, 1, value, right == Right.ISSUER ? penalty : 0);
                k.atLeast(out.mayStop, value, Float.MIN_NORMAL);
                out.pays = right == Right.NONE;
            };
        }
    }

    /** Cox, Ross and Rubinstein's tree for asset A. */
    private static double tree(double penalty, int perQuarter) {
        int steps = 4 * perQuarter;
        double up = Math.exp(0.2 / Math.sqrt(steps));
        double chance = (Math.exp(0.04 / steps) - 1 / up) / (up - 1 / up);
        double[] values = new double[steps + 1];
        for (int step = steps; step >= 0; step--) {
            for (int node = 0; node <= step; node++) {
                double held = step == steps
                        ? 0
                        : Math.exp(-0.05 / steps) * (chance * values[node + 1] + (1 - chance) * values[node]);
                boolean date = step > 0 && step % perQuarter == 0;
                double payoff = date ? Math.max(1.05 - Math.pow(up, 2 * node - step), 0) : 0;
                values[node] = date ? Math.max(payoff, Math.min(held, payoff + penalty)) : held;
            }
        }
        return values[0];
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC", "PDE"})
    void eachDateHasItsOwnSide(Method method) {
        Problem put = Books.problem(Books.PUT, Books.MARKET, Books.DEFAULTS);
        Problem game = new Problem(
                "game",
                new CancellablePut(0.02),
                put.model(),
                null,
                put.settings(),
                put.gradients(),
                put.deadline(),
                null);
        Estimate value = method.solve(game, Workers.local()).value();
        double exact = (tree(0.02, 1000) + tree(0.02, 1001)) / 2;
        assertThat(tree(1, 1000) - exact)
                .as("the writer's right is worth something")
                .isGreaterThan(0.005);
        assertThat(value.value()).isCloseTo(exact, within(1e-5 + 4 * value.error()));
    }
}
