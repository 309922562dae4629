package backstep.bench;

import backstep.engine.solver.Method;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.settings.SettingsBuilder;
import backstep.support.Words;
import backstep.testing.Suite;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** Times a case, by default the paper's, cold and then warm, and prints JSON: [SUITE/]ID METHOD [paper] [greeks] [key=value ...]. */
public final class WholeTrades {
    private static final double WARM_SECONDS = 3;

    private WholeTrades() {}

    public static void main(String[] args) {
        List<String> options = List.of(args).subList(2, args.length);
        SettingsBuilder builder =
                options.contains("paper") ? new SettingsBuilder().preset("paper") : new SettingsBuilder();
        options.stream()
                .filter(option -> option.contains("="))
                .forEach(option -> builder.set(option.split("=")[0], option.split("=")[1]));
        String[] name = (args[0].contains("/") ? args[0] : "paper/" + args[0]).split("/");
        Suite suite = Suite.named(name[0]);
        ExtraOutputs extras = new ExtraOutputs(false, options.contains("greeks"), List.of(), false);
        Supplier<PricingResult> price =
                () -> suite.price(name[1], Words.choice(Method.class, args[1]), builder.build(), extras);
        PricingResult cold = price.get();
        List<Double> warm = new ArrayList<>();
        // The paper's preset runs for minutes, so the JIT's start is lost in it.
        while (!options.contains("paper")
                && (warm.size() < 3
                        || warm.stream().mapToDouble(Double::doubleValue).sum() < WARM_SECONDS)) {
            warm.add(price.get().seconds());
        }
        Collections.sort(warm);
        System.out.printf(
                Locale.ROOT,
                "{\"price\": %s, \"error\": %s, \"paths\": %d, \"cold\": %s, \"seconds\": %s}%n",
                cold.price().value(),
                cold.price().error(),
                cold.paths(),
                cold.seconds(),
                warm.isEmpty() ? cold.seconds() : warm.get(warm.size() / 2));
    }
}
