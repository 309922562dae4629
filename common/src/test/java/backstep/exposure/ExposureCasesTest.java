package backstep.exposure;

import static backstep.testing.ExposureCases.exact;
import static backstep.testing.ExposureCases.exposure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.math.sampling.Estimate;
import backstep.risk.Bounds;
import backstep.testing.Books;
import backstep.testing.ExposureCases;
import backstep.testing.SetRun;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The netting sets with exact profiles. Each allowance includes the noise. */
class ExposureCasesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {"call", "forward", "margined", "thresholds", "bermudan", "closed", "notes", "currencies", "wide"
            })
    void eachFigureIsWithinItsAllowance(String name) {
        assertPasses(name, exposure(name, Method.BDNN, Books.DEFAULTS, false));
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(
            strings = {"call", "forward", "margined", "thresholds", "bermudan", "closed", "notes", "currencies", "wide"
            })
    void soItIsByRegressionAlone(String name) {
        assertPasses(name, exposure(name, Method.LSMC, Books.DEFAULTS, false));
    }

    private static void assertPasses(String name, SetExposure exposure) {
        List<double[]> rows = exact("exposure.csv", name);
        assertThat(exposure.profile()).hasSameSizeAs(rows);
        for (int i = 0; i < rows.size(); i++) {
            SetExposure.Point point = exposure.profile().get(i);
            double[] row = rows.get(i);
            assertThat(point.positive().value()).as("epe at " + row[0]).isCloseTo(row[1], within(row[4]));
            assertThat(point.negative().value()).as("ene at " + row[0]).isCloseTo(row[2], within(row[4]));
            assertThat(point.potential()).as("pfe at " + row[0]).isCloseTo(row[3], within(row[5]));
        }
        double[] adjustments = exact("xva.csv", name).get(0);
        assertThat(exposure.cva().value()).isCloseTo(adjustments[0], within(adjustments[2]));
        assertThat(exposure.dva().value()).isCloseTo(adjustments[1], within(adjustments[2]));
        assertThat(exposure.remarks()).noneMatch(remark -> remark.contains("poor"));
    }

    /** The exact figures come from a simulation of their own, whose error is about a tenth of the allowance. */
    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"call", "forward", "bermudan", "notes", "currencies", "wide"})
    void boundsAreNarrowAndHoldTheExactProfile(String name) {
        List<SetExposure.Point> profile =
                exposure(name, Method.BDNN, Books.DEFAULTS, true).profile();
        List<double[]> rows = exact("exposure.csv", name);
        double peak = rows.stream().mapToDouble(row -> row[1]).max().orElseThrow();
        for (int i = 0; i < rows.size(); i++) {
            Bounds bounds = profile.get(i).bounds();
            double slack = 2 * profile.get(i).positive().error() + 0.3 * rows.get(i)[4];
            assertThat(rows.get(i)[1]).isBetween(bounds.lower() - slack, bounds.upper() + slack);
            assertThat(bounds.upper() - bounds.lower()).isLessThan(0.03 * peak);
        }
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"margined", "bermudan", "notes", "currencies"})
    void errorsAreHonestOverSeeds(String name) {
        List<SetExposure> runs = IntStream.range(0, 24)
                .mapToObj(seed -> exposure(name, Method.BDNN, Books.DEFAULTS.with("seed", seed), false))
                .toList();
        ToDoubleFunction<Function<SetExposure, Estimate>> squaredRatio = figure -> runs.size()
                * Math.pow(
                        Estimate.of(runs.stream()
                                        .map(figure)
                                        .mapToDouble(Estimate::value)
                                        .toArray())
                                .error(),
                        2)
                / runs.stream()
                        .map(figure)
                        .mapToDouble(one -> one.error() * one.error())
                        .average()
                        .orElseThrow();
        assertThat(Math.sqrt(IntStream.range(1, 13)
                        .mapToDouble(date -> squaredRatio.applyAsDouble(
                                run -> run.profile().get(date).positive()))
                        .average()
                        .orElseThrow()))
                .isBetween(0.6, 1.35);
        assertThat(Math.sqrt(squaredRatio.applyAsDouble(SetExposure::cva))).isBetween(0.4, 1.5);
    }

    @Test
    void sharesAreTheSameFromKeptValuesAsFromASecondPass() {
        SetRun run = ExposureCases.run(
                "notes", Method.BDNN, Books.DEFAULTS.with("tolerance", 5).with("exposure.paths", 8192), false);
        SetValuation whole = new SetValuation(run.plan(), run.positions());
        whole.sums(true);
        double[][] kept = whole.shares(run.exposure().weights());
        assertThat(kept).hasNumberOfRows(run.positions().size());
        for (int i = 0; i < kept.length; i++) {
            assertThat(kept[i])
                    .doesNotContain(0.0)
                    .isEqualTo(
                            new SetValuation(run.plan(), List.of(run.positions().get(i)))
                                    .shares(run.exposure().weights())[0]);
        }
    }
}
