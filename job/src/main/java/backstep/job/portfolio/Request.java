package backstep.job.portfolio;

import backstep.engine.solver.Method;
import backstep.io.table.Instants;
import backstep.job.exposure.ExposureRequest;
import backstep.job.output.RunRecord;
import backstep.market.Ladder;
import backstep.pricing.ExtraOutputs;
import backstep.settings.Settings;
import backstep.solve.Goal;
import backstep.support.Unusable;
import backstep.support.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of a book.
 *
 * @param extras its scenarios end with the ladder's
 * @param reportingCurrency empty for none
 * @param only the ids that the book was cut down to, if any
 */
public record Request(
        List<Method> methods,
        Settings settings,
        ExtraOutputs extras,
        Ladder ladder,
        String reportingCurrency,
        @Nullable Goal goal,
        List<String> only,
        @Nullable ExposureRequest exposure) {
    /** For prices alone. */
    public static Request plain(List<Method> methods, Settings settings) {
        return new Request(methods, settings, ExtraOutputs.NONE, Ladder.NONE, "", null, List.of(), null);
    }

    /** With exposures, which need a method with paths and a currency. */
    public Request with(ExposureRequest wanted) {
        if (reportingCurrency.isEmpty()) {
            throw new Unusable("exposure needs --reporting-currency");
        }
        if (methods.get(0) == Method.PDE || methods.get(0) == Method.ANALYTIC) {
            throw new Unusable("--method: exposure is by the first method, which must be bdnn or lsmc");
        }
        return new Request(methods, settings, extras, ladder, reportingCurrency, goal, only, wanted);
    }

    /** As a run records them. */
    Map<String, String> options() {
        Map<String, String> options = new HashMap<>(Map.of(
                "buckets",
                Boolean.toString(extras.buckets()),
                "method",
                methods.stream().map(Words::lower).collect(Collectors.joining(",")),
                RunRecord.TIME_ZONE,
                Instants.zone(settings.input()).getId(),
                "only",
                String.join(",", only),
                "bounds",
                Boolean.toString(extras.bounds()),
                "greeks",
                Boolean.toString(extras.greeks()),
                "scenario-count",
                Integer.toString(extras.scenarios().size()),
                "save-models",
                Boolean.toString(extras.network())));
        if (!reportingCurrency.isEmpty()) {
            options.put(RunRecord.REPORTING, reportingCurrency);
        }
        if (!ladder.equals(Ladder.NONE)) {
            options.put("ladder", ladder.spots() + " " + ladder.vols());
        }
        if (goal != null) {
            options.putAll(Map.of("solve", goal.column(), "target", Double.toString(goal.target())));
        }
        Optional.ofNullable(exposure).map(ExposureRequest::options).ifPresent(options::putAll);
        return options;
    }
}
