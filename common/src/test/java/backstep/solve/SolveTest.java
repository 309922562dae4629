package backstep.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.Status;
import backstep.testing.Books;
import backstep.testing.Reflection;
import backstep.testing.Scripts;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SolveTest {
    private static final String BARRIER = "product=continuous-barrier underlyings=A maturity=1 side=1 strike=100 up=1";

    private static RowPricer.Priced solve(String words, String column, double target, Method method) {
        return new RowPricer(
                        new Pricer(Books.market(Books.MARKET), Books.DEFAULTS, ExtraOutputs.NONE),
                        Products.LIBRARY,
                        new Goal(column, target),
                        null)
                .price(Books.row(words, Products.LIBRARY.schema()), method, Workers.local());
    }

    private static Estimate solution(RowPricer.Priced priced, double target) {
        Estimate price = Scripts.ok(priced.result());
        assertThat(price.value()).isCloseTo(target, within(2 * price.error() + 1e-6));
        return priced.solution();
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC", "PDE", "ANALYTIC"})
    void aStrikeIsBlacks(Method method) {
        double target = Books.blackScholes(1, 100, 117, 0.05, 0.01, 0.2, 1);
        Books.assertAgree(
                solution(solve(Books.CALL + " strike=", "strike", target, method), target), new Estimate(117, 1e-6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "110", "300"})
    void aBarrierIsFoundFromAnyGuess(String guess) {
        double target = Reflection.of(100, 0.05, 0.01, 0.2, 1).untouched(140, spot -> Math.max(spot - 100, 0));
        Books.assertAgree(solution(solve(BARRIER + " barrier=" + guess, "barrier", target, Method.BDNN), target), 140);
    }

    @Test
    void aCallableNoteAtItsParCouponIsWorthParOnTheLattice() {
        RowPricer.Priced priced = solve(Books.NOTE + " coupon=", "Coupon", 1, Method.BDNN);
        Estimate lattice = Books.price(
                        Books.NOTE + " coupon=" + solution(priced, 1).value(), Books.MARKET, Method.PDE)
                .price();
        Books.assertAgree(lattice, new Estimate(1, priced.result().price().error()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "barrier; 50; no value gives a price of 50: values from",
                "maturity; 5; the numbers of this product are side, strike",
                "rebate; 5; were tried"
            })
    void whatCannotBeSolvedFailsItsRowAndSaysWhy(String column, double target, String cause) {
        RowPricer.Priced priced =
                solve(BARRIER + " barrier=" + (column.equals("rebate") ? 9000 : 140), column, target, Method.BDNN);
        assertThat(priced.result().status()).isEqualTo(Status.FAILED);
        assertThat(priced.result().message()).contains(cause);
        assertThat(priced.solution()).isNull();
    }

    @Property(tries = 200, seed = "1")
    void theSearchFindsTheRootOfAnyRisingCurve(
            @ForAll @DoubleRange(min = 0.05, max = 50) double root,
            @ForAll @DoubleRange(min = 0.3, max = 3) double power) {
        DoubleFunction<OptionalDouble> miss =
                value -> value < 0 ? OptionalDouble.empty() : OptionalDouble.of(Math.pow(value / root, power) - 1);
        assertThat(new RootSearch(miss, 1, miss.apply(1).orElseThrow())
                        .root(1e-9)
                        .orElseThrow())
                .isCloseTo(root, withinPercentage(1e-5));
    }
}
