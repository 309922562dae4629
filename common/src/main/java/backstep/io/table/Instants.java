package backstep.io.table;

import backstep.settings.Settings;
import backstep.support.Words;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Gives each moment in UTC its day in the run's time zone, so that no price depends on the clock of the machine that reads
 * it. Midnight in UTC is how many tools store a plain date, so it keeps its day.
 */
public final class Instants {
    private static final Pattern UTC =
            Pattern.compile("(\\d{4}-\\d{2}-\\d{2})[ T](\\d{2}:\\d{2})(:\\d{2}(?:\\.\\d{1,9})?)?(?:Z|\\+00(?::?00)?)");

    private Instants() {}

    /** The zone that a setting stands for. */
    public static ZoneId zone(Settings.InputChoices choices) {
        return ZoneId.of(choices.timeZone().isEmpty() ? "UTC" : choices.timeZone());
    }

    /** The sheet with days in the columns that the schema reads. Its other columns stay as they were written. */
    public static Sheet toDays(Sheet sheet, Schema schema, Settings.InputChoices choices) {
        int[] columns = sheet.typedColumns(schema);
        ZoneId zone = zone(choices);
        Map<Integer, Fault> assumed = new TreeMap<>();
        List<Sheet.Line> lines = new ArrayList<>();
        for (Sheet.Line line : sheet.lines()) {
            String[] cells = line.cells().clone();
            for (int i : columns) {
                if (i < cells.length && cells[i].indexOf(':') > 0) {
                    cells[i] = UTC.matcher(cells[i]).replaceAll(found -> {
                        Optional<LocalDate> day = day(found, zone);
                        if (day.isPresent() && choices.timeZone().isEmpty()) {
                            assumed.putIfAbsent(i, assumption(sheet, line, i, found.group()));
                        }
                        return day.map(LocalDate::toString).orElse(found.group(1));
                    });
                }
            }
            lines.add(new Sheet.Line(line.number(), cells, line.damage()));
        }
        return new Sheet(
                sheet.source(),
                sheet.counter(),
                sheet.delimiter(),
                sheet.headerLine(),
                sheet.header(),
                lines,
                Stream.concat(sheet.warnings().stream(), assumed.values().stream())
                        .toList());
    }

    /** Empty where the day is the one that is written, in any zone. */
    private static Optional<LocalDate> day(MatchResult found, ZoneId zone) {
        try {
            LocalDateTime utc = LocalDateTime.parse(
                    found.group(1) + "T" + found.group(2) + Objects.requireNonNullElse(found.group(3), ""));
            return utc.toLocalTime().equals(LocalTime.MIDNIGHT)
                    ? Optional.empty()
                    : Optional.of(LocalDate.ofInstant(utc.toInstant(ZoneOffset.UTC), zone));
        } catch (DateTimeException leftToItsCell) {
            return Optional.empty();
        }
    }

    private static Fault assumption(Sheet sheet, Sheet.Line line, int column, String text) {
        return new Fault(
                sheet.source() + ", " + sheet.counter() + " " + line.number(),
                sheet.header().get(column),
                Words.quote(text) + " is taken on its day in UTC: set input.time-zone to the desk's zone");
    }
}
