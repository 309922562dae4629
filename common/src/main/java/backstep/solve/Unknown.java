package backstep.solve;

import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Cells;
import backstep.io.table.Row;
import backstep.io.table.Sheet;
import backstep.market.Market;
import backstep.product.Trade;
import backstep.product.script.ScriptTerms;
import backstep.product.script.syntax.Script;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Words;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The cell of a row that is solved for. */
record Unknown(
        Row row, String column, Optional<Script> script, Market market, Function<Row, TradeReader.Reading> reader) {
    private static final List<String> OF_NOTES = List.of(
            "coupon", "coupon_barrier", "knock_in_barrier", "autocall_barrier", "strike", "gearing", "call_price");
    private static final Pattern SMALL =
            Pattern.compile("coupon(?!_barrier)|rate|spread|yield|fee|rebate|floor|cap|target|decrement|buffer");
    private static final double SMALL_GUESS = 0.02;

    /** It refuses a column that is not a number of the row's product. */
    static Unknown of(
            Row row, String asked, Products products, Market market, Function<Row, TradeReader.Reading> reader) {
        String product = row.text("product");
        Optional<Script> script = products.find(product).map(Products.Source::required);
        List<String> numbers = script.map(own -> own.columns().stream()
                        .filter(column -> column.type() != Script.Type.DATES)
                        .map(Script.Column::name)
                        .toList())
                .orElse(
                        products.isOnRates(product)
                                ? List.of("fixed_rate", "spread")
                                : product.equalsIgnoreCase("option") ? List.of("strike") : OF_NOTES);
        return numbers.stream()
                .filter(name -> Spelling.bare(name).equals(Spelling.bare(asked)))
                .findFirst()
                .map(name -> new Unknown(row, name, script, market, reader))
                .orElseThrow(() -> new Refusal(
                        Words.printable(asked),
                        "cannot be solved for: the numbers of this product are " + String.join(", ", numbers)));
    }

    Row at(double value) {
        return row.with(column, value);
    }

    TradeReader.Reading read(double value) {
        return reader.apply(at(value));
    }

    /** The cell's own value, or else the first usual one that gives a live trade, or else just the first. */
    double guess() {
        List<Double> guesses = Stream.concat(given().stream(), usual()).toList();
        return guesses.stream().filter(this::isLive).findFirst().orElse(guesses.get(0));
    }

    boolean isLive(double value) {
        Trade trade = read(value).trade();
        try {
            return trade != null && trade.terms().expiry(market).isEmpty();
        } catch (Refusal unknown) {
            return false;
        }
    }

    private Optional<Double> given() {
        if (row.text(column).isEmpty()) {
            return Optional.empty();
        }
        if (Sheet.narrow(row.text(column)).contains("|")) {
            throw new Refusal(column, "has several values, and only one can be solved for");
        }
        Trade trade = reader.apply(row).trade();
        // A script may take a percentage as a share of something else.
        if (trade != null && trade.terms() instanceof ScriptTerms terms) {
            return Optional.ofNullable(terms.numbers().get(column))
                    .or(() -> Optional.ofNullable(terms.lists().get(column)).map(list -> list.get(0)));
        }
        try {
            return Optional.of(new Cells(row, market.asOf()).number(row.text(column)));
        } catch (Refusal refusal) {
            throw new Refusal(column, refusal.reason());
        }
    }

    /** A rate is small, and a level is either in money or a performance. */
    private Stream<Double> usual() {
        double spot = Stream.of(row.text("underlyings").split("\\|", -1))
                .map(Sheet::trim)
                .filter(market::hasSpot)
                .mapToDouble(name -> market.spot(name).value())
                .average()
                .orElse(1);
        boolean inMoney = script.map(own -> !own.uses(Script.PERFORMANCE))
                .orElse(row.text("product").equalsIgnoreCase("option"));
        double level = inMoney ? spot : 1;
        double barrier = column.contains("barrier") && !column.contains("autocall") ? 0.7 : 1;
        return Stream.concat(
                SMALL.matcher(column).find() ? Stream.of(SMALL_GUESS) : Stream.empty(),
                Stream.of(level * barrier, level * 1.3, 1.0, 100.0, SMALL_GUESS, 0.0));
    }
}
