package backstep.product;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.rates.Bonds;
import backstep.process.rates.Portfolio;
import java.util.List;

/** Under a moving rate, turns what an event's cash is worth on today's curve into what it is worth on each path's. It serves one thread. */
public final class Lags {
    private final Kernels k;
    private final List<Event> events;
    private final float[] bond = Rows.row();

    public Lags(Contract contract, Kernels kernels) {
        k = kernels;
        events = contract.events();
    }

    public void apply(int index, Bonds bonds, EventCash<float[]> cash) {
        Event event = events.get(index);
        if (event.payment() > event.years() && (cash.pays || event.stoppable())) {
            bonds.value(bond, Portfolio.ofBond(event.payment()));
            if (cash.pays) {
                k.mul(cash.cash, cash.cash, bond);
            }
            if (event.stoppable()) {
                k.mul(cash.stopValue, cash.stopValue, bond);
            }
        }
    }
}
