package backstep.product.script;

import static java.util.Objects.requireNonNullElse;

import backstep.product.Contract;
import backstep.support.Words;
import java.util.HashMap;
import java.util.Map;

/** The rows of a script's state, under the names by which a user gives them. */
final class StateRows {
    private StateRows() {}

    /** Each name, and its number of elements. */
    static Map<String, Integer> parts(Lowering lowering, int assets) {
        Map<String, Integer> parts = new HashMap<>();
        lowering.parts().forEach(part -> parts.put(part.name(), part.size()));
        lowering.watches.rows().forEach(row -> parts.put(Words.lower(row.side()), assets));
        return parts;
    }

    /** A state with the values that are given by name. Those that it uses are taken out of the map. */
    static double[] filled(Lowering lowering, int assets, double[] start, Map<String, Double> given) {
        double[] state = start.clone();
        for (Lowering.Part part : lowering.parts()) {
            for (int i = 0; i < part.size(); i++) {
                state[part.first() + i] = requireNonNullElse(
                        given.remove(Contract.element(part.name(), i, part.size())), start[part.first() + i]);
            }
        }
        for (Watches.Row row : lowering.watches.rows()) {
            String name = Contract.element(Words.lower(row.side()), row.asset(), assets);
            state[row.row()] = requireNonNullElse(given.remove(name), start[row.row()]);
        }
        return state;
    }
}
