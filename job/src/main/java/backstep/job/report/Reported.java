package backstep.job.report;

import backstep.job.output.Result;
import backstep.pricing.Status;
import backstep.support.Words;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What a reporting currency leaves out. */
public final class Reported {
    private Reported() {}

    /** A sentence for each currency whose trades have a value and no rate. There is none without a reporting currency. */
    public static List<String> leftOut(String reporting, List<Result.Price> rows) {
        return rows.stream()
                .filter(row -> !reporting.isEmpty()
                        && row.value() != null
                        && row.reportingValue() == null
                        && row.status().equals(Words.lower(Status.OK)))
                .collect(Collectors.groupingBy(
                        row -> String.valueOf(row.currency()),
                        TreeMap::new,
                        Collectors.mapping(Result.Price::tradeId, Collectors.toSet())))
                .entrySet()
                .stream()
                .map(own ->
                        "No sound fx converts " + own.getKey() + ", so the figures of all currencies in " + reporting
                                + " leave out " + Words.counted(own.getValue().size(), "trade") + ".")
                .toList();
    }
}
