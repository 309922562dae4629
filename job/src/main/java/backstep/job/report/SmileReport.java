package backstep.job.report;

import static java.util.Objects.requireNonNull;

import backstep.job.output.CalibrationRow;
import backstep.support.Words;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One name's quoted and fitted smiles. Moves are in volatility.
 *
 * @param points each a time, a strike, the quote and the fit; thinned evenly where the page would hold too many
 */
public record SmileReport(String name, int quotes, double typicalMove, double largestMove, List<double[]> points) {
    private static final int MOST_POINTS = 100_000;

    /** The names whose quotes have strikes, those that moved furthest first. */
    static List<SmileReport> of(List<CalibrationRow> calibration) {
        List<CalibrationRow> struck =
                calibration.stream().filter(row -> row.strike() != null).toList();
        int stride = 1 + struck.size() / MOST_POINTS;
        return struck.stream()
                .collect(Collectors.groupingBy(CalibrationRow::name, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(rows -> of(rows, stride))
                .sorted(Comparator.comparingDouble(smile -> -Math.rint(1e5 * smile.largestMove())))
                .toList();
    }

    private static SmileReport of(List<CalibrationRow> rows, int stride) {
        double[] moves = rows.stream()
                .mapToDouble(row -> Math.abs(row.modelVol() - row.quotedVol()))
                .toArray();
        List<double[]> points = IntStream.iterate(0, i -> i < rows.size(), i -> i + stride)
                .mapToObj(rows::get)
                .map(row -> DoubleStream.of(
                                requireNonNull(row.time()),
                                requireNonNull(row.strike()),
                                row.quotedVol(),
                                row.modelVol())
                        .map(value -> Double.parseDouble(Words.number(value)))
                        .toArray())
                .toList();
        return new SmileReport(
                rows.get(0).name(),
                rows.size(),
                Math.sqrt(Arrays.stream(moves).map(move -> move * move).sum() / moves.length),
                Arrays.stream(moves).max().orElseThrow(),
                points);
    }
}
