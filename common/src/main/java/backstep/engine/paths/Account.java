package backstep.engine.paths;

import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.product.EventCash;

/** What a block of paths has been paid, in today's money, and how much of each path is still alive. It serves one thread. */
public final class Account {
    public final float[] value = Rows.row();
    public final float[] alive = Rows.row();

    private final RowFunctions k;
    private final float[] paid = Rows.row();
    private final float[] stopped = Rows.row();

    Account(RowFunctions functions) {
        k = functions;
    }

    public void open() {
        k.fill(value, 0);
        k.fill(alive, 1);
    }

    /** Takes an event's cash. */
    void receive(EventCash<float[]> cash, float[] discount) {
        if (cash.pays) {
            add(alive, cash.cash, discount);
            k.mul(alive, alive, cash.carryOn);
        }
    }

    /** Ends a share of each path, for an amount. */
    void stop(float[] share, float[] amount, float[] discount) {
        k.mul(stopped, alive, share);
        add(stopped, amount, discount);
        k.combine(alive, 1, alive, -1, stopped);
    }

    void add(float[] weight, float[] amount, float[] discount) {
        k.mul(paid, weight, amount);
        k.mulAdd(value, paid, discount, value);
    }
}
