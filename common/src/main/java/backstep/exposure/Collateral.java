package backstep.exposure;

import backstep.io.table.Cells;
import backstep.io.table.Schema;
import backstep.market.Time;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * A netting set's margin agreement, in the reporting currency.
 *
 * @param theirs the threshold above which they post; infinite where they never do
 * @param period of margin, in years
 * @param independent what we hold beside the margin
 */
public record Collateral(double theirs, double ours, double period, double minimumTransfer, double independent)
        implements Serializable {
    public static final Collateral NONE = new Collateral(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 0, 0, 0);

    public static final Schema SCHEMA = new Schema(
            "netting",
            List.of("netting_set"),
            List.of("their_threshold", "our_threshold", "margin_period", "minimum_transfer", "independent_amount"),
            Set.of("netting_set"));

    /** A row of the netting table. Its faults are left with the cells. */
    static Collateral read(Cells cells) {
        cells.required("netting_set", text -> text, "");
        Function<String, Double> amount = text -> {
            double value = cells.price(text);
            if (value < 0) {
                throw new Refusal(Words.quote(text) + " must be at least 0");
            }
            return value;
        };
        return new Collateral(
                cells.optional("their_threshold", amount, NONE.theirs),
                cells.optional("our_threshold", amount, NONE.ours),
                cells.optional("margin_period", text -> period(cells, text), 0.0),
                cells.optional("minimum_transfer", amount, 0.0),
                cells.optional("independent_amount", cells::price, 0.0));
    }

    /** A bare number could be days or years, so only zero is taken. */
    private static double period(Cells cells, String text) {
        double years = Cells.tenor(text)
                .map(tenor -> Time.of(cells.asOf(), cells.asOf().plus(tenor)).years())
                .orElseGet(() -> text.matches("0+([.,]0*)?") ? 0 : Double.NaN);
        if (!(years <= 1)) {
            throw new Refusal(Words.quote(text) + " is not a tenor of up to a year, such as 14D");
        }
        return years;
    }

    boolean posts() {
        return Double.isFinite(theirs) || Double.isFinite(ours);
    }

    /** When the value is taken that the collateral of a time is due on. */
    double calledAt(double time) {
        return Math.max(time - period, 0);
    }

    /** What we hold after a call of margin on a value. */
    double balance(double held, double value) {
        double due = Math.max(value - theirs, 0) - Math.max(-value - ours, 0);
        return Math.abs(due - held) < minimumTransfer ? held : due;
    }
}
