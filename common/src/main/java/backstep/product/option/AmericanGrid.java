package backstep.product.option;

import backstep.market.Time;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.product.Schedules;
import backstep.support.Limits;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;

/**
 * The exercise dates that stand in for continuous exercise.
 *
 * <p>Waiting for the next date costs at most about a quarter of a step's carry: the interest on the strike or the yield
 * on the asset. The step is chosen to make that a thousandth of a low estimate of the price, half of what is allowed.
 *
 * @param fixed the dates that are not part of the even grid: maturity, and each dividend and the instant before it
 */
record AmericanGrid(List<Time> dates, List<Time> fixed, String remark) {
    private static final double INSTANT = 1e-7;
    private static final double COST = 0.001;
    private static final int FEWEST = 25;
    private static final int FEWEST_A_YEAR = 50;
    private static final int MOST = 4000;

    static AmericanGrid of(Payoff payoff, Model model, Time maturity, int datesAYear, LocalDate asOf) {
        double years = maturity.years();
        double needed = Math.max(Math.max(FEWEST, FEWEST_A_YEAR * years), years / step(payoff, model, years));
        int steps =
                (int) Math.ceil(datesAYear > 0 ? Math.min(datesAYear * years, Limits.DATES) : Math.min(needed, MOST));
        List<Time> dividends = model.assets().stream()
                .flatMap(asset -> asset.dividends().stream())
                .filter(dividend -> dividend.within(0, years))
                .flatMap(dividend -> Stream.of(dividend.time() - INSTANT, dividend.time()))
                .map(time -> Time.of(asOf, time))
                .toList();
        List<Time> fixed = Schedules.union(List.of(maturity), dividends);
        List<Time> dates = Schedules.union(fixed, Schedules.even(steps, maturity, asOf));
        String cost =
                2 * steps >= needed ? "which costs under 0.2% of the price" : "which may cost over 0.2% of the price";
        return new AmericanGrid(dates, fixed, "American exercise is on a grid of " + dates.size() + " dates, " + cost);
    }

    private static double step(Payoff payoff, Model model, double years) {
        double scale = payoff.scale(model.spots());
        double rate = model.discounting().integral(years) / years;
        double carry = earned(-payoff.direction(), rate) * Math.abs(payoff.strike()) / scale;
        double yield = 0;
        double variance = Double.MAX_VALUE;
        for (Asset asset : model.assets()) {
            double drift =
                    (asset.funding().integral(years) - asset.dividendYield().integral(years)) / years;
            yield = Math.max(yield, earned(payoff.direction(), rate - drift));
            variance = Math.min(variance, asset.variance().integral(years) / years);
        }
        carry += yield;
        if (payoff instanceof AveragePayoff) {
            variance *= Math.max(model.correlation().mean(), 1.0 / model.size());
        }
        // A perpetual option at the money is worth about 0.18 x variance / carry.
        double timeValue = Math.min(0.35 * Math.sqrt(variance * years), 0.18 * variance / Math.max(carry, 1e-9));
        double price = Math.max(Math.max(timeValue, 0.005), payoff.value(model.spots()) / scale);
        return COST * price / (0.25 * carry);
    }

    /** The part of a rate that early exercise earns, for a side that is long (1), short (-1) or either (0). */
    private static double earned(int side, double rate) {
        return side == 0 ? Math.abs(rate) : Math.max(side * rate, 0);
    }
}
