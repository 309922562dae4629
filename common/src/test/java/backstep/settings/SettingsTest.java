package backstep.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import backstep.support.Unusable;
import backstep.testing.Books;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @Test
    void laterSourcesOverrideEarlierOnes() {
        Settings settings = new SettingsBuilder()
                .preset("paper")
                .file("night.conf", path -> Optional.of("network { steps = 50, paths = 1e3 }\njob.time-limit = 2m"))
                .set("network.steps", "25")
                .build();
        assertThat(settings.network())
                .extracting("steps", "paths", "iterations")
                .containsExactly(25, 1000, 500);
        assertThat(settings.timeLimit()).isEqualTo(Duration.ofMinutes(2));
    }

    @Test
    void anUnknownKeyIsRefusedWithItsPlaceAndAHint() {
        assertThatThrownBy(() -> new SettingsBuilder()
                        .file("night.conf", path -> Optional.of("seed = 1\nnetwork.iteratons = 5")))
                .isInstanceOf(Unusable.class)
                .hasMessageContainingAll("night.conf, line 2", "did you mean 'network.iterations'");
    }

    @ParameterizedTest
    @CsvSource({
        "tolerance,0",
        "tolerance,NaN",
        "seed,1.5",
        "paths.max,1e11",
        "engine,gpu",
        "network.euler,perhaps",
        "job.time-limit,soon",
        "input.encoding,x"
    })
    void aWrongValueIsRefused(String key, String value) {
        assertThatThrownBy(() -> Books.DEFAULTS.with(key, value))
                .isInstanceOf(Unusable.class)
                .hasMessageContainingAll(key, value);
    }

    private static Settings including(Map<String, String> files) {
        return new SettingsBuilder()
                .file("conf/night.conf", path -> Optional.ofNullable(files.get(path)))
                .build();
    }

    @Test
    void anIncludeIsFoundBesideTheFileThatNamesIt() {
        Settings settings = including(Map.of(
                "conf/night.conf", "seed = 1\ninclude \"site/base.conf\"\npaths.min = 300",
                "conf/site/base.conf", "seed = 2\npaths { include \"paths\" }",
                "conf/site/paths.conf", "min = 100\nmax = 5000"));
        assertThat(settings).extracting("seed", "minPaths", "maxPaths").containsExactly(2L, 300L, 5000L);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "include \"gone.conf\"; conf/base.conf includes conf/gone.conf, which does not exist",
                "include file(\"gone.conf\"); which does not exist",
                "include \"night.conf\"; leads back",
                "sed = 1; conf/base.conf, line 1: unknown setting",
                "input.time-zone = Zurich; conf/base.conf, line 1: setting input.time-zone"
            })
    void aFaultInAnIncludedFileIsNamed(String text, String cause) {
        assertThatThrownBy(() -> including(Map.of("conf/night.conf", "include \"base.conf\"", "conf/base.conf", text)))
                .isInstanceOf(Unusable.class)
                .hasMessageContaining(cause);
    }
}
