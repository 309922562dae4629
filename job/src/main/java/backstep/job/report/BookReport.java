package backstep.job.report;

import backstep.job.output.CalibrationRow;
import backstep.job.output.ParameterRow;
import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import java.util.List;

/**
 * The data of a price run's page.
 *
 * @param prices by item, with those of any trades that were removed
 */
public record BookReport(
        RunRecord run,
        Headlines headlines,
        List<Totals> totals,
        List<Result.Price> prices,
        List<Failure> failures,
        List<Agreement> agreement,
        BookDigest digest,
        List<Tail> tails,
        List<SmileReport> smiles,
        List<ParameterRow> parameters) {
    public static BookReport of(
            RunRecord run,
            List<Result.Price> rows,
            BookDigest digest,
            List<CalibrationRow> calibration,
            List<ParameterRow> parameters) {
        List<Result.Price> prices = rows.stream().filter(row -> !row.removed()).toList();
        List<Failure> failures = Failure.of(rows);
        List<Tail> tails = Tail.of(digest.tallies());
        return new BookReport(
                run,
                new Morning(run, rows, digest, failures, tails).headlines(),
                Totals.of(prices),
                rows,
                failures,
                Agreement.of(prices),
                digest,
                tails,
                SmileReport.of(calibration),
                parameters);
    }
}
