package backstep.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import backstep.support.Unusable;
import backstep.testing.Books;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @Test
    void laterSourcesOverrideEarlierOnes() {
        Settings settings = new SettingsBuilder()
                .preset("paper")
                .file("night.conf", "network { steps = 50, paths = 1e3 }\njob.time-limit = 2m")
                .set("network.steps", "25")
                .build();
        assertThat(settings.network())
                .extracting("steps", "paths", "iterations")
                .containsExactly(25, 1000, 500);
        assertThat(settings.timeLimit()).isEqualTo(Duration.ofMinutes(2));
    }

    @Test
    void anUnknownKeyIsRefusedWithItsPlaceAndAHint() {
        assertThatThrownBy(() -> new SettingsBuilder().file("night.conf", "seed = 1\nnetwork.iteratons = 5"))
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
}
