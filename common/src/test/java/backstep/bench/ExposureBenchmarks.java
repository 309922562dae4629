package backstep.bench;

import backstep.engine.solver.Method;
import backstep.exposure.SetExposure;
import backstep.support.Words;
import backstep.testing.Books;
import backstep.testing.ExposureCases;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Times a set with exact profiles over several seeds, and prints JSON: SET METHOD. A miss is the worst of any date and seed, over its allowance. */
public final class ExposureBenchmarks {
    private static final int SEEDS = 8;

    private ExposureBenchmarks() {}

    public static void main(String[] args) {
        Method method = Words.choice(Method.class, args[1]);
        List<double[]> exact = ExposureCases.exact("exposure.csv", args[0]);
        double[] seconds = new double[SEEDS];
        double expected = 0;
        double potential = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            long start = System.nanoTime();
            List<SetExposure.Point> profile = ExposureCases.exposure(
                            args[0], method, Books.DEFAULTS.with("seed", seed), false)
                    .profile();
            seconds[seed] = (System.nanoTime() - start) / 1e9;
            for (int i = 0; i < exact.size(); i++) {
                double[] row = exact.get(i);
                SetExposure.Point point = profile.get(i);
                double miss = Math.max(
                        Math.abs(point.positive().value() - row[1]),
                        Math.abs(point.negative().value() - row[2]));
                expected = Math.max(expected, miss / row[4]);
                potential = Math.max(potential, Math.abs(point.potential() - row[3]) / row[5]);
            }
        }
        Arrays.sort(seconds);
        double width = ExposureCases.exposure(args[0], method, Books.DEFAULTS, true).profile().stream()
                .map(SetExposure.Point::bounds)
                .filter(Objects::nonNull)
                .mapToDouble(bounds -> bounds.upper() - bounds.lower())
                .max()
                .orElse(0);
        double peak = exact.stream().mapToDouble(row -> row[1]).max().orElseThrow();
        System.out.printf(
                Locale.ROOT,
                "{\"seconds\": %s, \"miss of epe or ene\": %s, \"miss of pfe\": %s, \"bounds over the peak\": %s}%n",
                seconds[SEEDS / 2],
                expected,
                potential,
                peak > 0 ? width / peak : 0);
    }
}
