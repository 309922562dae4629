package backstep.standing;

import backstep.io.input.Products;
import backstep.io.table.Dates;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.math.kernel.RandomKey;
import backstep.support.Words;
import backstep.testing.Books;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A seeded trade: a product, an age, a model, and some of the extras. */
record DrawnTrade(String product, Age age, String model, Map<String, String> cells) {
    /** The built-in products come up more often, since they have more kinds. */
    static final List<String> PRODUCTS = Stream.concat(
                    Stream.of(
                            "european",
                            "bermudan",
                            "american",
                            "autocall",
                            "callable",
                            "bermudan",
                            "callable",
                            "convertible"),
                    Products.LIBRARY.byName().keySet().stream().sorted())
            .toList();

    enum Age {
        NEW,
        SEASONED,
        FORWARD,
        ON_A_DATE
    }

    /** Products come in turn, so that a short run has them all. */
    static DrawnTrade of(int index, Market market) {
        Random random = new Random(RandomKey.of(index, "", "drawn trade").bits(0, 0, 0));
        String product = PRODUCTS.get(index % PRODUCTS.size());
        Age age = Age.values()[random.nextInt(Age.values().length)];
        String model =
                List.of("local", "local", "local", "local", "heston", "lsv").get(random.nextInt(6));
        boolean daily = List.of("barrier", "double-barrier", "range-accrual", "american")
                .contains(product);
        boolean alone = List.of(
                        "barrier", "double-barrier", "digital", "lookback", "cliquet", "convertible", "american")
                .contains(product);
        List<String> assets = new ArrayList<>(DrawnMarket.NAMES);
        Collections.shuffle(assets, random);
        assets = assets.subList(0, alone ? 1 : 1 + random.nextInt(5) / 2);
        LocalDate start = switch (age) {
            case NEW -> Books.AS_OF;
            case SEASONED -> Books.AS_OF.minusDays(random.nextInt(10, daily ? 100 : 400));
            case FORWARD -> Books.AS_OF.plusDays(random.nextInt(3, 100));
            case ON_A_DATE -> Books.AS_OF.minusMonths(3L * random.nextInt(1, daily ? 2 : 4));
        };
        int past = (int) Math.max(0, ChronoUnit.MONTHS.between(start, Books.AS_OF) / 3);
        int quarters = past + 1 + random.nextInt(daily ? 2 : model.equals("local") ? 12 : 5);
        Map<String, String> cells = new TreeMap<>(Map.of(
                "trade_id",
                product + "-" + index,
                "product",
                product,
                "currency",
                "USD",
                "underlyings",
                String.join("|", assets),
                "start_date",
                start.toString(),
                "maturity",
                start.plusMonths(3L * quarters).toString()));
        double level = assets.stream()
                .mapToDouble(name -> market.spot(name).value())
                .average()
                .orElseThrow();
        Stream.of((terms(product, random, level, quarters, assets.size()) + extras(random)).split(" "))
                .map(word -> word.split("="))
                .forEach(word -> cells.put(word[0], word[1]));
        return new DrawnTrade(product, age, model, cells);
    }

    private static String extras(Random random) {
        return (random.nextInt(3) == 0 ? " issuer=BANK" : "")
                + (random.nextInt(3) == 0 ? " payment_lag=" + random.nextInt(1, 11) : "")
                + (random.nextInt(3) == 0 ? " calendar=XNYS" : "");
    }

    private static String terms(String product, Random random, double level, int quarters, int assets) {
        String strike = " strike=" + number(level * random.nextDouble(0.85, 1.15));
        String side = "side=" + (random.nextBoolean() ? 1 : -1);
        String rule = random.nextInt(3) == 0 ? "every1M" : "every3M";
        boolean up = random.nextBoolean();
        return switch (product) {
            case "european", "bermudan", "american" ->
                "product=option right=" + (up ? "call" : "put") + strike + " exercise=" + product
                        + (product.equals("bermudan") ? " exercise_dates=" + rule : "")
                        + (assets > 1 ? " payoff=" + pick(random, "basket", "basket", "max", "min", "geometric") : "");
            case "autocall", "callable" -> note(product, random, quarters);
            case "asian" -> side + strike + " fixing_dates=" + rule;
            case "barrier" ->
                side + strike + " barrier=" + number(level * Math.exp((up ? 1 : -1) * random.nextDouble(0.005, 0.25)))
                        + " up=" + up + " knock_in=" + random.nextBoolean() + " rebate="
                        + number(level * random.nextInt(2) / 50);
            case "basket-autocall" ->
                "observation_dates=every3M knock_in_barrier=0.7 autocall_barrier="
                        + number(random.nextDouble(0.95, 1.25)) + " call_price="
                        + IntStream.rangeClosed(1, quarters)
                                .mapToObj(i -> number(1 + 0.02 * i))
                                .collect(Collectors.joining("|"));
            case "buffered-note" -> "buffer=0.1 cap=0.3 participation=1.5 gearing=" + pick(random, "1", "1.25");
            case "cliquet" ->
                "local_floor=-0.03 local_cap=0.05 global_cap=" + pick(random, "0.15", "1000") + " reset_dates=" + rule;
            case "convertible" ->
                "ratio=" + number(100 / level * random.nextDouble(0.6, 1.2)) + " coupon=" + random.nextInt(3)
                        + " recovery=0.3 coupon_dates=every3M conversion_dates=" + rule
                        + (up ? " call_dates=every3M call_price=102% call_trigger=" + pick(random, "0", "130%") : "")
                        + (random.nextInt(3) == 0 ? " put_dates=every3M put_price=97%" : "");
            case "digital" -> side + strike + " amount=10";
            case "double-barrier" ->
                side + strike + " lower_barrier=" + number(level * random.nextDouble(0.6, 0.95)) + " upper_barrier="
                        + number(level * random.nextDouble(1.05, 1.5)) + " rebate=" + random.nextInt(2);
            case "lookback" -> side + " fixing_dates=" + rule;
            case "participation-note" -> "participation=1.2 cap=0.4 protection=0.95";
            case "range-accrual" ->
                "coupon=0.02 lower_level=" + number(random.nextDouble(0.75, 0.98))
                        + " upper_level=1.15 coupon_dates=every3M";
            default -> throw new IllegalArgumentException("the library's " + product + " needs terms to be drawn");
        };
    }

    private static String note(String product, Random random, int quarters) {
        return "product=note observation_dates=every3M coupon=" + number(random.nextDouble(0.01, 0.04))
                + " coupon_barrier=" + pick(random, "0", "0.8", "0.95") + " memory=" + random.nextBoolean()
                + " knock_in_barrier=" + pick(random, "0.6", "0.8", "0.9") + " knock_in_watch="
                + pick(random, "maturity", "observation", quarters < 5 ? "daily" : "observation")
                + (product.equals("callable")
                        ? " call_dates=every3M"
                        : " autocall_barrier=" + number(random.nextDouble(1, 1.25)));
    }

    private static String pick(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static String number(double value) {
        return Words.number(value, 5);
    }

    /** With other cells. An empty one is left out. */
    DrawnTrade with(Map<String, String> others) {
        Map<String, String> changed = new TreeMap<>(cells);
        changed.putAll(others);
        changed.values().removeIf(String::isEmpty);
        return new DrawnTrade(product, age, model, changed);
    }

    Row row() {
        return Row.of("the drawn trade", cells, Numbers.PLAIN, Dates.PLAIN);
    }

    @Override
    public String toString() {
        return age + " " + model + " "
                + cells.entrySet().stream().map(Object::toString).collect(Collectors.joining(" "));
    }
}
