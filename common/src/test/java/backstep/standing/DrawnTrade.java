package backstep.standing;

import backstep.io.input.Products;
import backstep.io.table.Dates;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.math.kernel.RandomKey;
import backstep.settings.Settings;
import backstep.support.Words;
import backstep.testing.Books;
import backstep.testing.Stochastics;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A seeded trade: a product, an age, a model, some of the extras, and perhaps an event of its life. */
record DrawnTrade(String product, Age age, String model, Map<String, String> cells, Map<String, String> event) {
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
                    Products.LIBRARY.byName().keySet().stream()
                            .filter(name -> !DrawnRates.PRODUCTS.contains(name))
                            .sorted())
            .toList();

    private static final Set<String> DAILY = Set.of(
            "barrier",
            "continuous-barrier",
            "double-barrier",
            "range-accrual",
            "american",
            "accumulator",
            "decrement-note",
            "lizard-note",
            "snowball",
            "soft-call-convertible");
    private static final Set<String> ALONE = Set.of(
            "barrier",
            "continuous-barrier",
            "double-barrier",
            "digital",
            "lookback",
            "cliquet",
            "convertible",
            "american",
            "accumulator",
            "decrement-note",
            "soft-call-convertible");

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
        String model = List.of("local", "local", "local", "local", "heston", "lsv")
                .get(random.nextInt(product.equals("composite") ? 4 : 6));
        boolean daily = DAILY.contains(product);
        List<String> assets = new ArrayList<>(DrawnMarket.NAMES);
        Collections.shuffle(assets, random);
        assets = product.equals("composite")
                ? List.of("EURO", "EURUSD")
                : assets.subList(0, ALONE.contains(product) ? 1 : 1 + random.nextInt(5) / 2);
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
        double[] spots =
                assets.stream().mapToDouble(name -> market.spot(name).value()).toArray();
        double level = product.equals("composite")
                ? spots[0] * spots[1]
                : Arrays.stream(spots).average().orElseThrow();
        Stream.of((terms(product, random, level, quarters, assets.size()) + extras(random)).split(" "))
                .map(word -> word.split("="))
                .forEach(word -> cells.put(word[0], word[1]));
        return new DrawnTrade(product, age, model, cells, random.nextInt(3) == 0 ? event(age, cells) : Map.of());
    }

    private static Map<String, String> event(Age age, Map<String, String> cells) {
        boolean touched =
                age == Age.SEASONED && cells.getOrDefault("knock_in_watch", "").matches("daily|continuous");
        boolean exercised = age != Age.FORWARD && "american".equals(cells.get("exercise"));
        return touched || exercised
                ? Map.of(
                        "trade_id",
                        cells.get("trade_id"),
                        "event",
                        touched ? "knocked_in" : "exercised",
                        "date",
                        Books.AS_OF.minusDays(touched ? 3 : 0).toString())
                : Map.of();
    }

    static String extras(Random random) {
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
            case "barrier", "continuous-barrier" ->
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
            case "composite" -> side + strike;
            default -> structured(product, random, level, quarters);
        };
    }

    private static String structured(String product, Random random, double level, int quarters) {
        String autocall = " observation_dates=every3M knock_in_barrier=" + pick(random, "0.7", "0.85")
                + " autocall_barrier=" + number(random.nextDouble(1, 1.25));
        return switch (product) {
            case "accumulator" ->
                "settlement_dates=every1M strike=" + number(level * random.nextDouble(0.85, 0.98)) + " barrier="
                        + number(level * random.nextDouble(1.03, 1.3));
            case "decrement-note" ->
                "coupon=0.02 decrement_rate=" + pick(random, "0", "0.05") + " decrement_amount=0.04" + autocall;
            case "lizard-note" ->
                "coupon=0.02 lizard_coupon=0.04 lizard_barrier=0.9 lizard_dates="
                        + (quarters > 1 ? "every6M" : "every3M") + autocall;
            case "snowball" -> "yearly_coupon=0.15" + autocall;
            case "soft-call-convertible" ->
                "ratio=" + number(100 / level * random.nextDouble(0.9, 1.2))
                        + " coupon=1 recovery=0.3 coupon_dates=every3M conversion_dates=every1M call_price=100% call_trigger=120%";
            case "target-redemption-note" ->
                "coupon_dates=every3M participation=0.2 strike=0.9 coupon_floor=0.005 target=0.12 guaranteed="
                        + random.nextBoolean();
            default -> throw new IllegalArgumentException("the library's " + product + " needs terms to be drawn");
        };
    }

    private static String note(String product, Random random, int quarters) {
        return "product=note observation_dates=every3M coupon=" + number(random.nextDouble(0.01, 0.04))
                + " coupon_barrier=" + pick(random, "0", "0.8", "0.95") + " memory=" + random.nextBoolean()
                + " knock_in_barrier=" + pick(random, "0.6", "0.8", "0.9") + " knock_in_watch="
                + pick(random, "maturity", "observation", "continuous", quarters < 5 ? "daily" : "observation")
                + (product.equals("callable")
                        ? " call_dates=every3M"
                        : " autocall_barrier=" + number(random.nextDouble(1, 1.25)));
    }

    static String pick(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    static String number(double value) {
        return Words.number(value, 5);
    }

    /** With other cells. An empty one is left out. */
    DrawnTrade with(Map<String, String> others) {
        Map<String, String> changed = new TreeMap<>(cells);
        changed.putAll(others);
        changed.values().removeIf(String::isEmpty);
        return new DrawnTrade(product, age, model, changed, event);
    }

    Row row() {
        return Row.of("the drawn trade", cells, Numbers.PLAIN, Dates.PLAIN)
                .after(
                        event.isEmpty()
                                ? List.of()
                                : List.of(Row.of("the drawn event", event, Numbers.PLAIN, Dates.PLAIN)));
    }

    @Override
    public String toString() {
        return age + " " + model + " "
                + cells.entrySet().stream().map(Object::toString).collect(Collectors.joining(" ")) + " " + event;
    }

    Settings settings() {
        return switch (model) {
            case "hull-white", "lmm" -> Books.DEFAULTS.with("model.rates", model);
            case "hybrid" -> Books.DEFAULTS.with("model.hybrid", true);
            default -> Stochastics.settings(model);
        };
    }
}
