package backstep.product;

import backstep.market.Curve;
import backstep.process.Model;
import backstep.process.rates.Portfolio;
import java.io.Serializable;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * One period of a swap's leg. It pays a fixed amount, and a multiple of the overnight interest that 1 earns from its start to its end. Times are in years.
 *
 * @param accrued what 1 has grown to by today, or 1 for a period that has not begun
 */
public record Coupon(double start, double end, double payment, double fixed, double floating, double accrued)
        implements Serializable {
    /** What 1 grows to over the period, on a curve. */
    private double growth(Curve rates) {
        return accrued / rates.discount(Math.max(start, 0), Math.max(end, 0));
    }

    public Payment expected(Curve rates) {
        return new Payment(payment, fixed + floating * (growth(rates) - 1));
    }

    /**
     * The bonds that coupons amount to at a time, with interest up to then as today's curve has it. A floating one is a bond of its start less one of its
     * payment. To the first order, a lag in that payment adds a bond of the payment less one of the period's end.
     */
    public static Portfolio bonds(List<Coupon> coupons, Model model, double time) {
        NavigableMap<Double, Double> bonds = new TreeMap<>();
        for (Coupon coupon : coupons) {
            double discount = model.discount(time, coupon.payment);
            bonds.merge(coupon.payment, (coupon.fixed - coupon.floating) * discount, Double::sum);
            double grown = coupon.grown(model, time);
            if (grown != 0) {
                bonds.merge(Math.max(coupon.start, time), grown, Double::sum);
            }
            if (grown != 0 && coupon.payment > coupon.end) {
                bonds.merge(coupon.payment, grown, Double::sum);
                bonds.merge(Math.max(coupon.end, time), -grown, Double::sum);
            }
        }
        return Portfolio.of(bonds);
    }

    /** What the floating multiple of 1 with its interest is worth at a time, on today's curve. */
    public double grown(Model model, double time) {
        return floating == 0 ? 0 : floating * growth(model.rates()) * model.discount(time, payment);
    }
}
