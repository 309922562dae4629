package backstep.job.report;

import backstep.job.exposure.SetResult;
import backstep.job.output.CalibrationRow;
import backstep.job.output.ParameterRow;
import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import backstep.market.Ladder;
import backstep.market.Scenario;
import java.util.List;

/**
 * The data of a price run's page.
 *
 * @param prices by item, with those of any trades that were removed
 */
public record BookReport(
        RunRecord run,
        Headlines headlines,

        List<Result.Price> prices,
        List<Failure> failures,
        List<Agreement> agreement,
        BookDigest digest,
        List<Tail> tails,
        Rungs ladder,
        List<SmileReport> smiles,
        List<ParameterRow> parameters,
        List<SetView> sets) {
    /** The ladder's shifts, and the names of its scenarios: for each volatility in turn, every spot. */
    public record Rungs(List<Double> spots, List<Double> vols, List<String> names) {}

    public static BookReport of(
            RunRecord run,
            List<Result.Price> rows,
            BookDigest digest,
            Ladder ladder,
            List<CalibrationRow> calibration,
            List<ParameterRow> parameters,
            List<SetResult> exposures) {
        List<SetView> sets = SetView.of(exposures);
        List<Result.Price> prices = rows.stream().filter(row -> !row.removed()).toList();
        List<Failure> failures = Failure.of(rows);
        List<Tail> tails = Tail.of(digest.tallies());
        return new BookReport(
                run,
                new Morning(run, rows, digest, failures, tails).headlines(sets),
                rows,
                failures,
                Agreement.of(prices),
                digest,
                tails,
                new Rungs(
                        ladder.spots(),
                        ladder.vols(),
                        ladder.scenarios().stream().map(Scenario::name).toList()),
                SmileReport.of(calibration),
                parameters,
                sets);
    }
}
