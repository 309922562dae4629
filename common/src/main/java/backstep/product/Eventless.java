package backstep.product;

import backstep.math.kernel.RowFunctions;
import backstep.process.Model;
import java.util.List;

/** A contract that has nothing to simulate, so that all of its value is today's dues. */
public interface Eventless extends Contract {
    @Override
    default List<Event> events() {
        return List.of();
    }

    @Override
    default double scale() {
        return 1;
    }

    @Override
    default double unit() {
        return 1;
    }

    @Override
    default KnownCash along(int event, double[] spots, double[] state) {
        throw new IndexOutOfBoundsException(event);
    }

    @Override
    default CashFlows cashFlows(Model model, RowFunctions kernels, double smoothing) {
        return (event, side, spots, state, out) -> {
            throw new IndexOutOfBoundsException(event);
        };
    }
}
