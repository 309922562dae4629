package backstep.product;

import backstep.market.Time;
import backstep.process.Model;
import java.io.Serializable;
import java.util.List;

/** Cash that is fixed, and when it is paid, in years. */
public record Payment(double time, double amount) implements Serializable {
    /** What was paid from a past time on, and before today. */
    public static double paid(List<Payment> payments, double since) {
        return payments.stream()
                .filter(payment -> payment.time >= since - Time.SAME && !payment.isDue())
                .mapToDouble(Payment::amount)
                .sum();
    }

    /** The present value of those that are not yet paid. */
    public static double dues(List<Payment> payments, Model model) {
        return payments.stream()
                .filter(Payment::isDue)
                .mapToDouble(payment -> payment.presentValue(model))
                .sum();
    }

    public boolean isDue() {
        return time >= -Time.SAME;
    }

    public double presentValue(Model model) {
        return amount * model.discount(0, time);
    }
}
