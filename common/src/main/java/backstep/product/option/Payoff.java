package backstep.product.option;

import backstep.math.kernel.RowFunctions;
import backstep.process.Model;
import java.io.Serializable;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;

/** What exercise pays. */
public sealed interface Payoff extends Serializable permits AveragePayoff, RankPayoff, CustomPayoff {
    /** In money, from spots in money. */
    double value(double[] spots);

    /** Today's level of what the option is written on. */
    double scale(double[] spots);

    double strike();

    /** 1 where the payoff rises with every spot, -1 where it falls with every spot, else 0. */
    int direction();

    /** Writes the payoff of rows of spots, in the contract's unit. */
    BiConsumer<float[], float[][]> onRows(Model model, double unit, RowFunctions kernels);

    /** The expected payoff at a time, from today's spots at an earlier one, where a formula gives it. */
    default OptionalDouble expected(Model model, double start, double time) {
        return OptionalDouble.empty();
    }
}
