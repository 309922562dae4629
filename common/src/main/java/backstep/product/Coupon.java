package backstep.product;

import backstep.market.Curve;
import backstep.market.Time;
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
    public double growth(Curve rates) {
        return accrued / rates.discount(Math.max(start, 0), Math.max(end, 0));
    }

    public Payment expected(Curve rates) {
        return new Payment(payment, fixed + floating * (growth(rates) - 1));
    }

    /**
     * The bonds that coupons amount to at a time. A floating one is a bond of its start less one of its end, with no convexity for a lag in its payment.
     * Once it has begun, the first of those is money in the bank, and is left out.
     */
    public static Portfolio bonds(List<Coupon> coupons, Model model, double time) {
        NavigableMap<Double, Double> bonds = new TreeMap<>();
        for (Coupon coupon : coupons) {
            double discount = model.discount(time, coupon.payment);
            bonds.merge(coupon.payment, (coupon.fixed - coupon.floating) * discount, Double::sum);
            if (coupon.floating != 0 && coupon.start >= time - Time.SAME) {
                coupon.addGrown(bonds, coupon.start, coupon.floating * coupon.growth(model.rates()) * discount);
            }
        }
        return Portfolio.of(bonds);
    }

    /** To first order, a lag is a bond of the payment less one of the period's end. */
    public void addGrown(NavigableMap<Double, Double> bonds, double from, double weight) {
        bonds.merge(from, weight, Double::sum);
        if (payment > end && end > from) {
            bonds.merge(payment, weight, Double::sum);
            bonds.merge(end, -weight, Double::sum);
        }
    }
}
