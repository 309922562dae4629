package backstep.job.report;

import backstep.job.storage.Json;
import backstep.job.storage.Location;
import java.util.List;

/** {@code headlines.json}: the answers on the report's first screen, which {@code show} prints too. */
public record Headlines(int format, List<Answer> answers) {
    public static final String FILE = "headlines.json";
    static final int FORMAT = 1;

    /** {@code alarming} marks an answer that needs someone to act. */
    public record Answer(String question, List<String> lines, boolean alarming) {}

    /** A run of an earlier release has none. */
    public static Headlines read(Location folder) {
        Location file = folder.child(FILE);
        return file.exists()
                ? Json.stored(file.toString(), file.read(), FORMAT, Headlines.class)
                : new Headlines(FORMAT, List.of());
    }
}
