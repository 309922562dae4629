package backstep.job.cli;

import backstep.io.input.ScenarioReader;
import backstep.io.table.Numbers;
import backstep.job.portfolio.Request;
import backstep.market.Ladder;
import backstep.market.Scenario;
import backstep.pricing.ExtraOutputs;
import backstep.settings.Settings;
import backstep.solve.Goal;
import backstep.support.Refusal;
import backstep.support.Unusable;
import backstep.support.Words;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What is wanted beside the prices. */
final class RequestOptions {
    @Option(names = "--bounds", description = "Add a 95%% interval for each true price.")
    private boolean bounds;

    @Option(names = "--greeks", description = "Add Greeks, each with its standard error.")
    private boolean greeks;

    @Option(
            names = "--buckets",
            description = "Add to the Greeks cross gammas, vega by expiry, skew, rho by pillar and credit.")
    private boolean buckets;

    @Option(
            names = "--ladder",
            arity = "2",
            hideParamSyntax = true,
            paramLabel = "SPOTS VOLS",
            description =
                    "Reprice on a grid: relative shifts of all spots, and absolute ones of all volatilities, as in -10%%,0,10%% -0.02,0,0.02.")
    private List<String> ladder = List.of();

    @Option(
            names = "--reporting-currency",
            paramLabel = "CCY",
            description = "Give values, totals, risk and P&L in this currency as well.")
    private @Nullable String reporting;

    @Option(
            names = "--solve",
            paramLabel = "COLUMN",
            description = "Find the value of this number of each trade that gives the price of --target.")
    private @Nullable String solve;

    @Option(names = "--target", paramLabel = "PRICE", description = "The price for --solve, for one unit.")
    private @Nullable String target;

    /** The scenarios are those of a file. */
    Request request(BookOptions inputs, Settings settings, List<Scenario> scenarios, boolean network) {
        if (ladder.size() > 2) {
            throw new Unusable("--ladder may be given only once");
        }
        if (reporting != null && reporting.isBlank()) {
            throw new Unusable("--reporting-currency names no currency");
        }
        Ladder grid = ladder.isEmpty() ? Ladder.NONE : ScenarioReader.ladder(ladder.get(0), ladder.get(1));
        List<Scenario> all =
                Stream.concat(scenarios.stream(), grid.scenarios().stream()).toList();
        Set<String> names = new HashSet<>();
        all.stream().filter(scenario -> !names.add(scenario.name())).findFirst().ifPresent(twice -> {
            throw new Unusable("--ladder makes a scenario " + Words.quote(twice.name())
                    + ", and --scenarios has one of that name");
        });
        return new Request(
                inputs.methods(),
                settings,
                new ExtraOutputs(bounds, greeks || buckets, buckets, all, network),
                grid,
                reporting == null ? "" : reporting.strip(),
                goal(),
                inputs.only(),
                null);
    }

    private @Nullable Goal goal() {
        if (solve == null && target == null) {
            return null;
        }
        if (solve == null || solve.isBlank() || target == null) {
            throw new Unusable("--solve COLUMN and --target PRICE go together");
        }
        try {
            return new Goal(solve.strip(), Numbers.PLAIN.parse(target.strip()));
        } catch (Refusal refusal) {
            throw new Unusable("--target: " + refusal.reason(), refusal);
        }
    }
}
