package backstep.product.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.Contract;
import backstep.product.EventCash;
import backstep.testing.Books;
import backstep.testing.Scripts;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulasTest {
    private static final double[] SPOTS = {90, 100, 132};

    /** A formula's text with its value, worked out apart from the product. */
    private record Sample(String text, double value, int precedence) {
        String within(int needed) {
            return precedence >= needed ? text : "(" + text + ")";
        }
    }

    /** What a script pays at maturity on SPOTS: along the known path, and on rows. */
    private static double[] paid(String script, String words) {
        Problem problem = Scripts.problem(script, "underlyings=A|B|C " + words, Books.MARKET, Books.DEFAULTS);
        Contract contract = problem.contract();
        double[] state = contract.today(problem.model()).state();
        Kernels k = Engine.VECTOR.kernels();
        EventCash<float[]> out = new EventCash<>(k);
        contract.cashFlows(problem.model(), k, 0)
                .settle(
                        0,
                        IntStream.range(0, 3)
                                .mapToObj(i ->
                                        Rows.constant(SPOTS[i] / problem.model().spots()[i]))
                                .toArray(float[][]::new),
                        Arrays.stream(state).mapToObj(Rows::constant).toArray(float[][]::new),
                        out);
        return new double[] {contract.along(0, SPOTS, state.clone()).cash(), out.cash[0] * contract.unit()};
    }

    @ParameterizedTest
    @CsvSource(delimiter = '@', textBlock = """
            2 + 3 * 4 - 6 / 2 / 3 @ 13
            -2 ^ 2 + 2 ^ 3 ^ 2 + 2 ^ -1 @ 508.5
            (not 1 > 2 and 0 or 3) + (1 or 0 and 0) @ 2
            sum(spot * w) / sum(w) @ 107.33333333333333
            sum(performance >= 1.1) + 10 * max(performance < 0.5) @ 2
            rank(spot, 1) + rank(spot, 2) / 10 + rank(spot, 3) / 100 @ 101.32
            sum(max(spot, 95, initial)) + min(levels) @ 333
            mean(abs(spot - 100)) @ 14
            exp(log(spot[1])) + sqrt(spot[2]) + (spot[2] - 102) ^ 3 + spot[2] ^ 0.5 @ 102
            levels[1 + (spot[1] < 95)] + w[7] + max(spot[1] - 95, 0) ^ 1.5 @ 4
            sum(spot * (performance == min(performance))) @ 90
            (spot[1] > 95 and log(spot[1] - 95) > 0) + index + count(maturity) + time @ 3
            """)
    void formulasMeanWhatTheyUsuallyDo(String formula, double value) {
        double[] paid = paid("list w, levels;scale 1;on maturity {;pay " + formula + ";}", "w=2 levels=1|2|3");
        assertThat(paid[0]).isCloseTo(value, within(1e-10));
        assertThat(paid[1]).isCloseTo(value, within(1e-6 * Math.max(value, 100)));
    }

    @Test
    void randomFormulasAgreeWithJavasArithmetic() {
        Random random = new Random(3);
        for (int round = 0; round < 400; round++) {
            Sample sample = sample(random, 4);
            double[] paid = paid("scale 1000;on maturity {;pay " + sample.text() + ";}", "");
            assertThat(paid[0]).as(sample.text()).isCloseTo(sample.value(), within(1e-9));
            assertThat(paid[1])
                    .as(sample.text())
                    .isCloseTo(sample.value(), within(1e-4 * (1 + Math.abs(sample.value()))));
        }
    }

    private static Sample sample(Random random, int depth) {
        if (depth == 0) {
            int asset = random.nextInt(3);
            double number = random.nextInt(300) / 101.0;
            return random.nextBoolean()
                    ? new Sample(Double.toString(number), number, 9)
                    : new Sample(
                            "performance[" + (asset + 1) + "]", SPOTS[asset] / new double[] {100, 80, 120}[asset], 9);
        }
        Sample x = sample(random, depth - 1);
        Sample y = sample(random, random.nextInt(depth));
        return switch (random.nextInt(Math.abs(x.value() - y.value()) > 1e-3 && Math.abs(y.value()) > 0.1 ? 9 : 6)) {
            case 0 -> new Sample(x.within(4) + " + " + y.within(5), x.value() + y.value(), 4);
            case 1 -> new Sample(x.within(4) + " - " + y.within(5), x.value() - y.value(), 4);
            case 2 -> new Sample(x.within(5) + " * " + y.within(6), x.value() * y.value(), 5);
            case 3 -> new Sample("-" + x.within(6), -x.value(), 6);
            case 4 -> new Sample("min(" + x.text() + ", " + y.text() + ")", Math.min(x.value(), y.value()), 9);
            case 5 -> new Sample("abs(" + x.text() + ")", Math.abs(x.value()), 9);
            case 6 -> new Sample(x.within(5) + " / " + y.within(6), x.value() / y.value(), 5);
            case 7 -> new Sample(x.within(4) + " < " + y.within(4), x.value() < y.value() ? 1 : 0, 3);
            default ->
                new Sample(
                        x.within(4) + " >= " + y.within(4) + " and " + y.within(2), x.value() >= y.value() ? 1 : 0, 1);
        };
    }

    @ParameterizedTest
    @CsvSource(delimiter = '@', quoteCharacter = '"', textBlock = """
            pay max(log(spot[1] - 100), 0) @ line 4, column 9: the logarithm is of a number that is not above zero on some path
            pay min(1 / (spot[1] > 100), 5) @ line 4, column 11: the division is by zero
            pay sqrt(100 - spot[1]) @ the square root is of a negative number
            pay exp(spot[1]) @ overflows
            pay spot[1] ^ 30 @ overflows
            pay (100 - spot[1]) ^ 0.5 @ a negative number is raised
            pay spot @ must be one number, but is a list of 2
            pay spot[3] @ 'spot' has 2 values, and none at position 3
            pay sum(spot * levels) @ a list of 2 meets a list of 3
            """)
    void whatGoesWrongOnAPathFailsTheTrade(String statement, String cause) {
        PricingResult result = Scripts.price(
                "list levels;scale 1;on maturity {;" + statement + ";}",
                "underlyings=A|B levels=1|2|3",
                Books.MARKET,
                Method.LSMC);
        assertThat(result.status()).isEqualTo(Status.FAILED);
        assertThat(result.message()).contains("mine.payoff, line 4, column ", cause);
    }

    @Test
    void pathsThatDoNotReachAFormulaDoNotAnswerForIt() {
        String guarded = "scale 100;on maturity {;if spot[1] > 100 {;pay exp(log(spot[1] - 100));};}";
        String stopped = "dates d;state left = 1;scale 1;on d {;pay 1 / left;left = left - 1;if left == 0 { stop };}";
        Books.assertAgree(
                Scripts.ok(Scripts.price(guarded, "", Books.MARKET, Method.BDNN)),
                Books.blackScholes(1, 100, 100, 0.05, 0.01, 0.2, 1));
        Books.assertAgree(Scripts.ok(Scripts.price(stopped, "d=0.5|1", Books.MARKET, Method.LSMC)), Math.exp(-0.025));
    }

    @Test
    void aSumOfCouponsMeetsItsTargetExactly() {
        String script = "dates d;state total = 0;scale 1;on d {;total = total + 0.01;if total >= 0.1 {;pay 1;stop;};}";
        Books.assertAgree(
                Scripts.ok(Scripts.price(script, "d=every1M", Books.MARKET, Method.LSMC)), Math.exp(-0.05 * 10 / 12));
    }
}
