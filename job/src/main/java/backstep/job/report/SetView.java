package backstep.job.report;

import static java.util.Objects.requireNonNull;

import backstep.exposure.SetExposure;
import backstep.job.exposure.SetResult;
import backstep.math.sampling.Estimate;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the page shows of a netting set. A figure that is not known is null.
 *
 * @param profile each a time, its EPE, ENE and PFE, and the EPE's error; empty for a set that the page has no room for
 */
public record SetView(
        String name,
        String counterparty,
        String status,
        String message,
        @Nullable Double value,
        @Nullable Estimate cva,
        @Nullable Estimate dva,
        @Nullable Double peakPfe,
        @Nullable Double eepe,
        List<double[]> profile,
        List<SetResult.Share> shares) {
    private static final int MOST_PROFILES = 2_000;
    private static final int SHOWN = 3;

    /** The largest CVA first. */
    static List<SetView> of(List<SetResult> sets) {
        List<SetResult> sorted = sets.stream()
                .sorted(Comparator.comparingDouble(
                        set -> -set.cva().map(Estimate::value).orElse(0.0)))
                .toList();
        return IntStream.range(0, sorted.size())
                .mapToObj(i -> of(sorted.get(i), i < MOST_PROFILES))
                .toList();
    }

    private static SetView of(SetResult set, boolean drawn) {
        SetExposure exposure = set.exposure();
        return new SetView(
                set.name(),
                set.counterparty(),
                set.status(),
                set.message(),
                set.value(),
                set.cva().orElse(null),
                set.dva().orElse(null),
                exposure == null ? null : exposure.peak(),
                exposure == null ? null : exposure.effective(),
                set.profile().stream()
                        .filter(point -> drawn)
                        .map(point -> DoubleStream.of(
                                        point.time().years(),
                                        point.positive().value(),
                                        point.negative().value(),
                                        point.potential(),
                                        point.positive().error())
                                .map(value -> Double.parseDouble(Words.number(value)))
                                .toArray())
                        .toList(),
                set.shares());
    }

    /** The headline of a run with exposures. Sets on the same names share their random numbers, so their errors are added in full. */
    static Headlines.Answer answer(List<SetView> sets, String currency) {
        List<String> lines = new ArrayList<>();
        List<SetView> failed = sets.stream().filter(set -> set.value == null).toList();
        total("CVA", sets, SetView::cva, currency).ifPresent(lines::add);
        total("DVA", sets, SetView::dva, currency).ifPresent(lines::add);
        sets.stream()
                .filter(set -> set.value != null)
                .limit(SHOWN)
                .forEach(set -> lines.add(
                        set.name + ": " + (set.cva == null ? "" : "CVA " + MoneyLines.money(set.cva.value()) + ", ")
                                + "peak PFE " + MoneyLines.money(requireNonNull(set.peakPfe)) + "."));
        failed.stream().limit(SHOWN).forEach(set -> lines.add(set.name + " failed: " + set.message));
        sets.stream()
                .filter(set -> set.value != null && !set.message.isEmpty())
                .limit(SHOWN)
                .forEach(set -> lines.add(set.name + ": " + set.message));
        return new Headlines.Answer(
                "What could counterparties cost?",
                sets.isEmpty() ? List.of("No trade has a netting_set or a counterparty.") : lines,
                !failed.isEmpty());
    }

    private static Optional<String> total(
            String name, List<SetView> sets, Function<SetView, @Nullable Estimate> adjustment, String currency) {
        List<Estimate> known = sets.stream()
                .flatMap(set -> Stream.ofNullable(adjustment.apply(set)))
                .toList();
        return known.isEmpty()
                ? Optional.empty()
                : Optional.of(name + " " + currency + " "
                        + MoneyLines.money(
                                known.stream().mapToDouble(Estimate::value).sum()) + " \u00B1 "
                        + MoneyLines.money(
                                known.stream().mapToDouble(Estimate::error).sum()) + ", over "
                        + Words.counted(known.size(), "netting set")
                        + (known.size() < sets.size()
                                ? ", without " + Words.count(sets.size() - (long) known.size()) + " more."
                                : "."));
    }
}
