package backstep.settings;

import backstep.support.Unusable;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import java.io.File;
import java.net.URL;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A file of settings, which finds the files that it includes beside itself. HOCON would pass over a missing one, and
 * the night would run on other settings than were meant, so here that is an error.
 *
 * @param including the files that led to this one
 */
record SettingsFile(String path, List<String> including, Function<String, Optional<String>> files)
        implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
    private static final int DEEPEST = 20;
    private static final Pattern ABSOLUTE = Pattern.compile("(/|[A-Za-z][A-Za-z0-9+.-]+:/).*");

    static Config parse(String path, Function<String, Optional<String>> files) {
        String text = files.apply(path)
                .orElseThrow(() -> new Unusable("cannot read the settings file " + path + ": it does not exist"));
        return new SettingsFile(path, List.of(), files).parse(text);
    }

    private Config parse(String text) {
        return ConfigFactory.parseString(
                text,
                ConfigParseOptions.defaults()
                        .setSyntaxFromFilename(path.endsWith(".properties") ? path : ".conf")
                        .setOriginDescription(path)
                        .setIncluder(this));
    }

    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
        return this;
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String name) {
        return first(List.of(beside(name)));
    }

    /** HOCON takes {@code file("name")} from the working folder. */
    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File file) {
        return first(List.of(file.getPath(), beside(file.getPath())));
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL url) {
        return ConfigFactory.parseURL(url, ConfigParseOptions.defaults().setAllowMissing(false))
                .root();
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String name) {
        return ConfigFactory.parseResourcesAnySyntax(
                        name, ConfigParseOptions.defaults().setAllowMissing(false))
                .root();
    }

    private String beside(String name) {
        return ABSOLUTE.matcher(name).matches() ? name : path.substring(0, path.lastIndexOf('/') + 1) + name;
    }

    private ConfigObject first(List<String> places) {
        List<String> chain = Stream.concat(including.stream(), Stream.of(path)).toList();
        for (String place : places) {
            for (String ending : List.of("", ".conf", ".json", ".properties")) {
                Optional<String> text = files.apply(place + ending);
                if (text.isPresent() && (chain.contains(place + ending) || chain.size() > DEEPEST)) {
                    throw new Unusable(path + " includes " + place + ending
                            + ", which leads back to it or is nested more than " + DEEPEST + " deep");
                }
                if (text.isPresent()) {
                    return new SettingsFile(place + ending, chain, files)
                            .parse(text.get())
                            .root();
                }
            }
        }
        throw new Unusable(path + " includes " + places.get(0) + ", which does not exist");
    }
}
