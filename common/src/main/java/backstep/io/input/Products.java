package backstep.io.input;

import static java.util.Objects.requireNonNull;

import backstep.io.table.Encodings;
import backstep.io.table.Schema;
import backstep.product.script.syntax.Script;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Unusable;
import backstep.support.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The scripts that a book may name: the user's own, and then the library in the jar. A product's name is only ever looked up
 * among these, and never becomes a path.
 *
 * @param byName in the order in which names are tried
 */
public record Products(Map<String, Source> byName) implements Serializable {
    public static final String ENDING = ".payoff";
    public static final Products LIBRARY = new Products(library());

    private static final String FOLDER = "backstep/products/";
    private static final List<String> BUILT_IN = List.of("option", "note");

    /** A script of the same name hides each of these. */
    private static final List<String> ON_RATES = List.of("swap", "swaption");

    /** The words of a term sheet, and of what has happened to a trade. */
    private static final Pattern TERM = Pattern.compile(
            "autocall|barrier|knock|coupon|strike|exercis|terminat|\\b(ki|ko|call(s|ed|able)?|put(s|table)?|(?<!market )caps?|floors?|rebate|"
                    + "triggers?|memory|gearing|leverage|participation|protection|buffer|conversion|redemption|recovery|fixings?|observations?|"
                    + "averaging|resets?|weights?|expiry|maturity|quanto|lookback|touched|(lower|upper) levels?|settlement lag|issue date|initial (levels?|prices?|spots?))\\b");

    /** A script's text, with what it parses to or else its mistake. */
    public record Source(String file, String text, @Nullable Script script, String mistake) implements Serializable {
        public static Source of(String file, String text) {
            try {
                return new Source(file, text, Script.parse(file, text), "");
            } catch (Refusal refusal) {
                return new Source(file, text, null, refusal.reason());
            }
        }

        public static Source of(String file, byte[] bytes) {
            try {
                return of(file, Encodings.text(file, bytes));
            } catch (Unusable notText) {
                return unreadable(file, "is not a text file: save it as plain text");
            }
        }

        public static Source unreadable(String file, String why) {
            return new Source(file, "", null, file + " " + why);
        }

        public Script required() {
            if (script == null) {
                throw new Refusal(mistake);
            }
            return script;
        }

        /** The columns that it reads. Any word of a script with a mistake may be one. */
        public List<String> columns() {
            return script == null ? List.of(text.split("[^\\p{L}\\p{Nd}_]+", -1)) : script.headers();
        }
    }

    /** These scripts before the ones here. */
    public Products with(Map<String, Source> own) {
        Map<String, Source> all = new LinkedHashMap<>(own);
        byName.forEach(all::putIfAbsent);
        return new Products(all);
    }

    public static boolean isBuiltIn(String product) {
        return BUILT_IN.contains(product.toLowerCase(Locale.ROOT));
    }

    /** The columns that a product reads beside those of the trades table. It is empty for a product that is not known. */
    public Optional<List<String>> furtherColumns(String product) {
        return isBuiltIn(product)
                ? Optional.of(List.of())
                : isOnRates(product)
                        ? Optional.of(SwapReader.COLUMNS)
                        : find(product).map(Source::columns);
    }

    /** Whether it is the built-in swap or swaption. */
    public boolean isOnRates(String product) {
        return ON_RATES.contains(product.toLowerCase(Locale.ROOT))
                && find(product).isEmpty();
    }

    /** A name is taken as written if it can be, and else in any case, as Windows takes a file's. */
    public Optional<Source> find(String product) {
        return isBuiltIn(product)
                ? Optional.empty()
                : Optional.ofNullable(byName.get(product))
                        .or(() -> byName.keySet().stream()
                                .filter(product::equalsIgnoreCase)
                                .findFirst()
                                .map(byName::get));
    }

    Source required(String product) {
        return find(product)
                .orElseThrow(() -> new Refusal(Words.quote(product)
                        + " is not option, note, swap, swaption, or a script in --products or the library"
                        + Spelling.hint(
                                product.replaceFirst("(?i)\\.payoff$", " "),
                                Stream.of(BUILT_IN, ON_RATES, byName.keySet())
                                        .flatMap(Collection::stream)
                                        .toList())));
    }

    /** The trades table, where these scripts may be named. */
    public Schema schema() {
        Map<String, List<String>> columns = new LinkedHashMap<>();
        byName.forEach((name, source) -> columns.put(name, source.columns()));
        ON_RATES.stream().filter(this::isOnRates).forEach(name -> columns.put(name, SwapReader.COLUMNS));
        return TradeReader.SCHEMA.with(new Schema.Extension("product", columns, Products::looksLikeATerm));
    }

    private static boolean looksLikeATerm(String header) {
        String words =
                header.replaceAll("(?<=\\p{Ll})(?=\\p{Lu})|[^\\p{L}]+", " ").toLowerCase(Locale.ROOT);
        return TERM.matcher(words).find();
    }

    private static Map<String, Source> library() {
        Map<String, Source> scripts = new TreeMap<>();
        ClassLoader loader = Products.class.getClassLoader();
        try {
            for (String file : files(requireNonNull(loader.getResource(FOLDER)))) {
                if (file.endsWith(ENDING)) {
                    try (InputStream in = requireNonNull(loader.getResourceAsStream(FOLDER + file))) {
                        scripts.put(
                                file.substring(0, file.length() - ENDING.length()), Source.of(file, in.readAllBytes()));
                    }
                }
            }
        } catch (IOException | URISyntaxException e) {
            throw new IllegalStateException("the library of products is missing from the jar", e);
        }
        return scripts;
    }

    private static List<String> files(URL folder) throws IOException, URISyntaxException {
        if (folder.openConnection() instanceof JarURLConnection jar) {
            return jar.getJarFile().stream()
                    .map(JarEntry::getName)
                    .filter(name -> name.startsWith(FOLDER))
                    .map(name -> name.substring(FOLDER.length()))
                    .toList();
        }
        try (Stream<Path> files = Files.list(Path.of(folder.toURI()))) {
            return files.map(file -> file.getFileName().toString()).toList();
        }
    }
}
