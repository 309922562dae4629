package backstep.settings;

import static java.util.Objects.requireNonNull;

import backstep.math.kernel.Engine;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Unusable;
import backstep.support.Words;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lays settings over the defaults, in the order given, and checks them. Every fault is {@link Unusable}. */
public final class SettingsBuilder {
    private static final SortedMap<String, String> DEFAULTS = flatten(resource("defaults"));

    private final SortedMap<String, String> values = new TreeMap<>(DEFAULTS);
    private final Map<String, String> origins = new HashMap<>();

    public SettingsBuilder preset(String name) {
        if (!name.equalsIgnoreCase("paper")) {
            throw new Unusable("unknown preset " + Words.quote(name) + ": the only one is paper");
        }
        values.putAll(flatten(resource("paper")));
        return this;
    }

    /** Adds a HOCON file, with those that it includes. {@code files} gives the text at a path, if there is any. */
    public SettingsBuilder file(String path, Function<String, Optional<String>> files) {
        try {
            Config config = SettingsFile.parse(path, files).resolve();
            flatten(config).forEach((key, value) -> {
                ConfigOrigin origin = config.getValue(key).origin();
                put(key, value, origin.withLineNumber(-1).description() + ", line " + origin.lineNumber() + ": ");
            });
        } catch (ConfigException e) {
            throw new Unusable(String.valueOf(e.getMessage()), e);
        }
        return this;
    }

    public SettingsBuilder set(String key, String value) {
        put(key.strip(), value.strip(), "");
        return this;
    }

    private void put(String key, String value, String origin) {
        if (!DEFAULTS.containsKey(key)) {
            String hint = DEFAULTS.keySet().stream()
                    .filter(known -> known.endsWith("." + key))
                    .findFirst()
                    .map(known -> " (did you mean " + Words.quote(known) + "?)")
                    .orElseGet(() -> Spelling.hint(key, DEFAULTS.keySet()));
            throw new Unusable(
                    origin + "unknown setting " + Words.quote(key) + hint + "; conf/defaults.conf lists them all");
        }
        values.put(key, value);
        origins.put(key, origin);
    }

    public Settings build() {
        long maxPaths = count("paths.max", 2, Limits.PATHS);
        return new Settings(
                number("tolerance", 1e-3, 1e4) / 1e4,
                read("seed", "a whole number", Long::parseLong),
                choice("engine", Engine.class),
                Math.min(count("paths.min", 2, Limits.PATHS), maxPaths),
                maxPaths,
                new Settings.ModelChoices(
                        choice("model.volatility", Settings.Dynamics.class),
                        choice("model.rates", Settings.RateDynamics.class),
                        flag("model.hybrid"),
                        flag("model.repair-correlation"),
                        (int) countOrAuto("model.american-dates", 1, Limits.DATES),
                        (int) countOrAuto("model.local-vol-steps", 1, Limits.DATES),
                        number("model.max-quote-move", 0, 100) / 100),
                new Settings.NetworkChoices(
                        (int) countOrAuto("network.steps", 1, Limits.DATES),
                        (int) countOrAuto("network.iterations", 1, 10_000_000),
                        (int) count("network.paths", 2, 10_000_000),
                        (int) countOrAuto("network.width", 1, 1024),
                        number("network.learning-rate", 0, 1e30),
                        (int) count("network.check-every", 1, 10_000_000),
                        flag("network.per-step"),
                        flag("network.euler"),
                        flag("network.in-sample")),
                regression("bdnn"),
                regression("lsmc"),
                flag("lsmc.control-variates"),
                new Settings.PdeChoices(
                        (int) countOrAuto("pde.points", 9, 100_000), (int) countOrAuto("pde.steps", 2, 1_000_000)),
                new Settings.RiskChoices(
                        countOrAuto("bounds.outer-paths", 2, 100_000_000),
                        (int) count("bounds.inner-paths", 1, 1_000_000),
                        countOrAuto("greeks.paths", 2, Limits.PATHS),
                        (int) count("greeks.correlation-pairs", 0, 50)),
                new Settings.ExposureChoices(
                        countOrAuto("exposure.paths", 2, 1 << 20), countOrAuto("exposure.fit-paths", 2, 100_000_000)),
                input(),
                duration("job.time-limit"),
                duration("job.spread-above"),
                Collections.unmodifiableSortedMap(new TreeMap<>(values)));
    }

    private Settings.Regression regression(String method) {
        return new Settings.Regression(
                choice(method + ".basis", Settings.BasisKind.class),
                countOrAuto(method + ".fit-paths", 2, Limits.PATHS));
    }

    private Settings.InputChoices input() {
        return new Settings.InputChoices(
                choice("input.date-order", Settings.DateOrder.class),
                choice("input.decimal", Settings.Decimal.class),
                read(
                        "input.encoding",
                        "auto or the name of a charset",
                        name -> name.equals("auto") ? "" : Charset.forName(name).name()),
                read(
                        "input.time-zone",
                        "auto or a time zone such as Europe/Zurich",
                        name -> name.equals("auto")
                                ? ""
                                : ZoneId.of(name, ZoneId.SHORT_IDS).getId()),
                number("input.max-volatility", 0, 100),
                number("input.min-rate", -100, 0),
                number("input.max-rate", 0, 100),
                read(
                        "input.tags",
                        "a list",
                        list -> Stream.of(list.split("\\|", -1))
                                .map(String::strip)
                                .toList()));
    }

    private double number(String key, double least, double most) {
        return read(key, "a number from " + Words.number(least) + " to " + Words.number(most), text -> {
            double value = new BigDecimal(text).doubleValue();
            return inRange(value, value >= least && value <= most);
        });
    }

    private long count(String key, long least, long most) {
        return read(key, "a whole number from " + Words.count(least) + " to " + Words.count(most), text -> {
            long value = new BigDecimal(text.replace("_", "")).longValueExact();
            return inRange(value, value >= least && value <= most);
        });
    }

    private long countOrAuto(String key, long least, long most) {
        return "auto".equals(values.get(key)) ? Settings.AUTO : count(key, least, most);
    }

    private boolean flag(String key) {
        return read(
                key,
                "true or false",
                text -> ConfigFactory.parseMap(Map.of("it", text)).getBoolean("it"));
    }

    /** A bare number is seconds. */
    private Duration duration(String key) {
        return read(key, "a duration such as 90s or 2 hours", text -> {
            Duration value = ConfigFactory.parseMap(Map.of("it", text.matches("[0-9.]+") ? text + "s" : text))
                    .getDuration("it");
            return inRange(value, !value.isNegative());
        });
    }

    private <E extends Enum<E>> E choice(String key, Class<E> type) {
        String names = Stream.of(type.getEnumConstants())
                .map(Words::lower)
                .map(name -> name.replace('_', '-'))
                .collect(Collectors.joining(", "));
        return read(key, "one of " + names, text -> Words.choice(type, text));
    }

    private static <T> T inRange(T value, boolean holds) {
        if (!holds) {
            throw new IllegalArgumentException("out of range");
        }
        return value;
    }

    private <T> T read(String key, String expected, Function<String, T> parse) {
        String text = requireNonNull(values.get(key), key);
        try {
            return parse.apply(text);
        } catch (IllegalArgumentException | ArithmeticException | DateTimeException | ConfigException | Refusal e) {
            throw new Unusable(
                    origins.getOrDefault(key, "") + "setting " + key + " must be " + expected + ", not "
                            + Words.quote(text),
                    e);
        }
    }

    private static Config resource(String name) {
        return ConfigFactory.parseResources(
                SettingsBuilder.class,
                name + ".conf",
                ConfigParseOptions.defaults().setAllowMissing(false));
    }

    private static SortedMap<String, String> flatten(Config config) {
        SortedMap<String, String> flat = new TreeMap<>();
        for (Map.Entry<String, ConfigValue> entry : config.entrySet()) {
            String key = entry.getKey();
            flat.put(
                    key,
                    entry.getValue().valueType() == ConfigValueType.LIST
                            ? String.join("|", config.getStringList(key))
                            : config.getString(key));
        }
        return flat;
    }
}
