package backstep.job.exposure;

import backstep.exposure.SetExposure;
import backstep.job.output.Tables;
import backstep.math.sampling.Estimate;
import backstep.risk.Bounds;
import java.util.List;

/** Writes {@code exposure/}, {@code netting/} and {@code allocation/}. A set that failed has a row in the second alone. */
public final class ExposureTables {
    private ExposureTables() {}

    public static void write(Tables tables, List<SetResult> sets) {
        tables.writeOwn(
                "exposure",
                "netting_set string, time double, date date, epe double, ene double, pfe double, epe_error double, ene_error double, "
                        + "epe_lower double, epe_upper double",
                sets.stream().flatMap(set -> set.profile().stream().map(point -> cells(set.name(), point))));
        tables.writeOwn(
                "netting",
                "netting_set string, counterparty string, status string, message string, value double, cva double, dva double, "
                        + "cva_error double, dva_error double, peak_pfe double, eepe double",
                sets.stream().map(ExposureTables::cells));
        tables.writeOwn(
                "allocation",
                "netting_set string, trade_id string, cva double, dva double",
                sets.stream()
                        .filter(set -> !set.failed())
                        .flatMap(set -> set.shares().stream()
                                .map(share -> new Object[] {set.name(), share.tradeId(), share.cva(), share.dva()})));
    }

    private static Object[] cells(String set, SetExposure.Point point) {
        Bounds bounds = point.bounds();
        return new Object[] {
            set,
            point.time().years(),
            point.time().date(),
            point.positive().value(),
            point.negative().value(),
            point.potential(),
            point.positive().error(),
            point.negative().error(),
            bounds == null ? null : bounds.lower(),
            bounds == null ? null : bounds.upper()
        };
    }

    private static Object[] cells(SetResult set) {
        SetExposure exposure = set.exposure();
        return new Object[] {
            set.name(),
            set.counterparty().isEmpty() ? null : set.counterparty(),
            set.status(),
            set.message().isEmpty() ? null : set.message(),
            set.value(),
            set.cva().map(Estimate::value).orElse(null),
            set.dva().map(Estimate::value).orElse(null),
            set.cva().map(Estimate::error).orElse(null),
            set.dva().map(Estimate::error).orElse(null),
            exposure == null ? null : exposure.peak(),
            exposure == null ? null : exposure.effective()
        };
    }
}
