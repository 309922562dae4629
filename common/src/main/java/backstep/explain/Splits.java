package backstep.explain;

import backstep.io.table.Cells;
import backstep.io.table.Row;
import backstep.market.Kind;
import backstep.market.Market;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The splits between two nights. They move no value, so the previous night's rows are put into today's shares before any cause is applied.
 *
 * @param ratios by asset: new shares for one old
 */
record Splits(Map<String, Double> ratios) {
    static Splits between(LocalDate previous, Market today) {
        Map<String, Double> ratios = new HashMap<>();
        for (String name : today.names(Kind.SPLIT)) {
            today.quotes().getOrDefault(Market.Key.of(Kind.SPLIT, name), List.of()).stream()
                    .filter(split -> split.date().isAfter(previous))
                    .forEach(split -> ratios.merge(name, split.value(), (first, second) -> first * second));
        }
        return new Splits(ratios);
    }

    /** A market's row with its price for each share divided. A strike in percent follows the spot. */
    Row restated(Row row, LocalDate asOf) {
        Double ratio = ratios.get(row.text("name"));
        String column =
                ratio == null ? "" : MarketStage.kind(row).map(Splits::perShare).orElse("");
        Cells cells = new Cells(row, asOf);
        double price = cells.optional(column, cells::price, 0.0);
        if (ratio == null || price == 0) {
            return row;
        }
        return row.with(column, price / ratio);
    }

    private static String perShare(Kind kind) {
        return switch (kind) {
            case SPOT, FIXING, LOW, HIGH, DIVIDEND_CASH -> "value";
            case VOL -> "strike";
            default -> "";
        };
    }
}
