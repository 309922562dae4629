package backstep.product.script;

import backstep.process.Model;
import backstep.product.Event;
import java.io.Serializable;
import java.util.List;

/**
 * What one event of a script's contract runs: a stage of a date, or the blocks for a default.
 *
 * @param stage its position among the date's stages
 * @param commits whether it writes the path state that the whole date leaves
 * @param covers for a default: the interval of time that it stands for; else empty
 */
record ScriptEvent(Event event, ScriptDate scriptDate, int stage, boolean commits, List<Double> covers)
        implements Serializable {
    boolean isDefault() {
        return !covers.isEmpty();
    }

    /** What turns the event's amounts into values at its time. A default's are also weighed by its chance in the interval. */
    double factor(Model model) {
        if (!isDefault()) {
            return event.lagDiscount(model);
        }
        double middle = event.years();
        double from = covers.get(0);
        double to = covers.get(1);
        double meanDiscount = (model.discount(middle, from) + 4 + model.discount(middle, to)) / 6;
        return -StrictMath.log(model.survival(from, to))
                * meanDiscount
                * model.rates().discount(middle, event.payment());
    }
}
