package backstep.testing;

import static org.assertj.core.api.Assertions.fail;

import backstep.engine.solver.Method;
import backstep.exposure.Collateral;
import backstep.exposure.NettingSet;
import backstep.exposure.SetExposure;
import backstep.market.Time;
import backstep.pricing.ExtraOutputs;
import backstep.settings.Settings;
import java.util.List;
import java.util.stream.Stream;

/** The netting sets with exact profiles. */
public final class ExposureCases {
    private static final Suite SUITE = Suite.named("exposure");

    private ExposureCases() {}

    /** The rows of a set, as numbers. */
    public static List<double[]> exact(String file, String set) {
        return rows("exposure/" + file, set);
    }

    /** The same from any suite's file. */
    public static List<double[]> rows(String path, String set) {
        return Suite.text(path)
                .lines()
                .map(line -> line.split(","))
                .filter(cells -> cells[0].equals(set))
                .map(cells -> Stream.of(cells)
                        .skip(1)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
    }

    public static SetExposure exposure(String name, Method method, Settings settings, boolean bounds) {
        return run(name, method, settings, bounds).exposure();
    }

    public static SetRun run(String name, Method method, Settings settings, boolean bounds) {
        NettingSet set = NettingSet.of(
                        SUITE.trades(),
                        Books.rows("netting.csv", Suite.text("exposure/netting.csv"), Collateral.SCHEMA, settings),
                        Books.AS_OF,
                        fault -> fail(fault.toString()))
                .stream()
                .filter(one -> one.name().equals(name))
                .findFirst()
                .orElseThrow();
        return SetRun.of(
                set,
                set.trades().stream()
                        .map(place -> SUITE.read(SUITE.trades().get(place).text("trade_id"))
                                .trade())
                        .toList(),
                exact("exposure.csv", name).stream()
                        .skip(1)
                        .map(row -> Time.of(Books.AS_OF, row[0]))
                        .toList(),
                SUITE.pricer(settings, new ExtraOutputs(bounds, false, List.of(), false)),
                method);
    }
}
