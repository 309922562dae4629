package backstep.job.launch;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds options among a command's words, written as {@code --name value} or {@code --name=value}. */
final class Options {
    private Options() {}

    static Optional<String> last(List<String> words, String name) {
        return all(words, Set.of(name)).stream().reduce((earlier, later) -> later);
    }

    static List<String> all(List<String> words, Set<String> names) {
        List<String> values = new ArrayList<>();
        for (int i = 0; i < words.size(); i++) {
            String[] sides = words.get(i).split("=", 2);
            if (names.contains(sides[0]) && (sides.length == 2 || i + 1 < words.size())) {
                values.add(sides.length == 2 ? sides[1] : words.get(i + 1));
            }
        }
        return values;
    }
}
