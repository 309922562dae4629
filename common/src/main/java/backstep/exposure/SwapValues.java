package backstep.exposure;

import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.process.rates.Bonds;
import backstep.process.rates.Portfolio;
import backstep.product.Coupon;
import java.util.Arrays;
import java.util.List;

/** What some coupons are worth on a set's paths, on each of some dates, in their own currency and discounted to today. No regression enters it. It serves one thread. */
final class SwapValues {
    private final Kernels k;
    private final SetPaths paths;
    private final String currency;
    private final List<Holding> holdings;
    private final float[] scratch = Rows.row();

    /** The coupons that are not paid before a date. */
    private record Holding(double time, double discount, Portfolio bonds, List<Running> running) {}

    /** A floating period that has begun: the places in the set's times between which it has accrued, and what its growth is multiplied by. */
    private record Running(int from, int to, double weight) {}

    SwapValues(List<Coupon> coupons, Model model, double[] dates, SetPaths paths, Kernels kernels) {
        k = kernels;
        this.paths = paths;
        currency = model.currency();
        holdings = Arrays.stream(dates)
                .mapToObj(date -> {
                    List<Coupon> left = coupons.stream()
                            .filter(coupon -> coupon.payment() >= date - Time.SAME)
                            .toList();
                    return new Holding(
                            date,
                            model.discount(0, date),
                            Coupon.bonds(left, model, date),
                            left.stream()
                                    .filter(coupon -> coupon.floating() != 0 && coupon.start() < date - Time.SAME)
                                    .map(coupon -> new Running(
                                            paths.floor(Math.max(coupon.start(), 0)),
                                            paths.floor(Math.max(Math.min(coupon.end(), date), 0)),
                                            coupon.grown(model, date)))
                                    .toList());
                })
                .toList();
    }

    /** On the block that the set's paths have drawn. */
    void value(float[] out, int date) {
        Holding holding = holdings.get(date);
        Bonds bonds = paths.bonds(currency, holding.time);
        bonds.value(out, holding.bonds);
        for (Running running : holding.running) {
            k.combine(scratch, 1, paths.surprise(currency, running.to), -1, paths.surprise(currency, running.from));
            k.exp(scratch, scratch);
            k.affine(scratch, running.weight, scratch, -running.weight);
            k.combine(out, 1, out, 1, scratch);
        }
        k.affine(scratch, -1, bonds.surprise(), StrictMath.log(holding.discount));
        k.exp(scratch, scratch);
        k.mul(out, out, scratch);
    }

    /** What it holds on a date, to tell swaps that have become the same. */
    List<Double> left(int date) {
        return Arrays.stream(holdings.get(date).bonds.weights()).boxed().toList();
    }
}
