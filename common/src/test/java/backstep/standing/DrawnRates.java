package backstep.standing;

import backstep.market.Market;
import backstep.math.kernel.RandomKey;
import backstep.testing.Books;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Draws trades on a rate alone, under either model, and trades on assets that read the rate or move with it. */
final class DrawnRates {
    static final List<String> PRODUCTS = List.of(
            "swap",
            "swaption",
            "bermudan-swaption",
            "callable-bond",
            "cancellable-swap",
            "autocall-swap",
            "hybrid",
            "hybrid");

    private DrawnRates() {}

    static DrawnTrade of(int index, Market market) {
        Random random = new Random(RandomKey.of(index, "", "drawn rates").bits(0, 0, 0));
        String product = PRODUCTS.get(index % PRODUCTS.size());
        if (product.equals("hybrid")) {
            DrawnTrade frozen = DrawnTrade.of(random.nextInt(100_000), market);
            return new DrawnTrade(frozen.product(), frozen.age(), "hybrid", frozen.cells(), frozen.event());
        }
        DrawnTrade.Age age = DrawnTrade.Age.values()[random.nextInt(DrawnTrade.Age.values().length)];
        LocalDate start = switch (age) {
            case NEW -> Books.AS_OF;
            case SEASONED -> Books.AS_OF.minusDays(random.nextInt(10, 600));
            case FORWARD -> Books.AS_OF.plusDays(random.nextInt(3, 900));
            case ON_A_DATE -> Books.AS_OF.minusYears(1);
        };
        boolean onAssets = product.equals("autocall-swap");
        double level = market.rate("USD").integral(1, 5) / 4;
        String model = onAssets
                ? DrawnTrade.pick(random, "local", "hybrid", "hybrid", "heston")
                : Math.min(level, market.rate("USD").integral(1)) > 0.02 && random.nextBoolean() ? "lmm" : "hull-white";
        int years = onAssets ? 3 : random.nextInt(4, 13);
        Map<String, String> cells = new TreeMap<>(Map.of(
                "trade_id",
                product + "-" + index,
                "product",
                product.replace("bermudan-", ""),
                "currency",
                "USD",
                "start_date",
                start.toString(),
                "maturity",
                start.plusYears(years).toString()));
        Stream.of((terms(product, random, level, start) + DrawnTrade.extras(random)).split(" "))
                .map(word -> word.split("="))
                .forEach(word -> cells.put(word[0], word[1]));
        boolean exercised =
                product.equals("bermudan-swaption") && age == DrawnTrade.Age.ON_A_DATE && random.nextBoolean();
        return new DrawnTrade(
                product,
                age,
                model,
                cells,
                exercised
                        ? Map.of(
                                "trade_id", cells.get("trade_id"), "event", "exercised", "date", Books.AS_OF.toString())
                        : Map.of());
    }

    private static String terms(String product, Random random, double level, LocalDate start) {
        String rate = DrawnTrade.number(level + random.nextDouble(-0.012, 0.012));
        String rule = DrawnTrade.pick(random, "every12M", "every6M");
        String count = " day_count=" + DrawnTrade.pick(random, "Act/360", "Act/365F", "30/360", "Act/Act");
        String swap = "side=" + DrawnTrade.pick(random, "pay", "receive") + " fixed_rate=" + rate + " fixed_dates="
                + rule + count + (random.nextBoolean() ? " float_dates=every3M spread=0.002" : "");
        return switch (product) {
            case "swap" -> swap;
            case "swaption" -> swap + " exercise_dates=" + start.plusYears(3).minusDays(random.nextInt(3, 9));
            case "bermudan-swaption" -> swap + " exercise_dates=" + rule;
            case "callable-bond" ->
                "coupon=" + rate + " coupon_dates=" + rule + " call_dates=" + DrawnTrade.pick(random, rule, "every3M")
                        + count;
            case "cancellable-swap" ->
                "fixed_rate=" + rate + " direction=" + DrawnTrade.pick(random, "1", "-1") + " payment_dates=" + rule
                        + " cancel_dates=" + DrawnTrade.pick(random, "every12M", "every6M") + count;
            default ->
                "underlyings=" + DrawnTrade.pick(random, "CALM", "SKEW", "CASH|DATED", "EURO")
                        + " observation_dates=every6M coupon=0.03 coupon_barrier=0.8 knock_in_barrier=0.7 funding_spread=0.004 autocall_barrier="
                        + DrawnTrade.number(random.nextDouble(1.05, 1.4));
        };
    }
}
