package backstep.product;

import backstep.market.Time;
import java.io.Serializable;
import java.util.List;

/** Cash that is fixed, and when it is paid, in years. */
public record Payment(double time, double amount) implements Serializable {
    /** What was paid from a past time on, and before today. */
    public static double paid(List<Payment> payments, double since) {
        return payments.stream()
                .filter(payment -> payment.time >= since - Time.SAME && payment.time < -Time.SAME)
                .mapToDouble(Payment::amount)
                .sum();
    }
}
