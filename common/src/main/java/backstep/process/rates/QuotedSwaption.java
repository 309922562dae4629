package backstep.process.rates;

import backstep.market.Curve;
import backstep.market.Time;
import backstep.support.Refusal;
import backstep.support.Words;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A swaption at the money, on a swap of yearly Act/360 periods.
 *
 * @param payer the swap of whoever pays the fixed rate, as of the expiry
 * @param annuity likewise
 * @param volatility normal
 */
record QuotedSwaption(Time expiry, double end, Portfolio payer, double annuity, double rate, double volatility) {
    /** In years: a shorter last period joins the one before, and a shorter swap is none. */
    private static final double SHORTEST = 7 / Time.DAYS_A_YEAR;

    /** One for each quoted expiry that a trade's volatility depends on. They end with the trade, but for one that it does not outlive. */
    static List<QuotedSwaption> endingWith(RateQuotes quotes, Curve curve, RateNeeds needs) {
        List<QuotedSwaption> found = new ArrayList<>();
        for (Time expiry : quotes.pillars()) {
            boolean outlived = needs.end() > expiry.years() + SHORTEST;
            if (found.isEmpty()
                    || (outlived && found.get(found.size() - 1).expiry.years() < needs.horizon() - Time.SAME)) {
                found.add(of(quotes, curve, expiry, outlived ? needs.end() : after(expiry, 12)));
            }
        }
        return found;
    }

    /** Those with sound quotes that end by a time. */
    static List<QuotedSwaption> within(RateQuotes quotes, Curve curve, double horizon, double end) {
        List<QuotedSwaption> found = new ArrayList<>();
        for (Time expiry : quotes.pillars()) {
            byTenor(quotes, expiry).forEach((tenor, smile) -> {
                double last = after(expiry, (int) Math.round(12 * tenor));
                if (expiry.years() <= horizon + Time.SAME
                        && last <= end + SHORTEST
                        && smile.stream().allMatch(point -> point.fault().isEmpty())) {
                    found.add(of(quotes, curve, expiry, last));
                }
            });
        }
        return found;
    }

    private static SortedMap<Double, List<RateQuotes.Point>> byTenor(RateQuotes quotes, Time expiry) {
        return quotes.points().stream()
                .filter(point -> Math.abs(point.years() - expiry.years()) <= Time.SAME)
                .collect(Collectors.groupingBy(RateQuotes.Point::of, TreeMap::new, Collectors.toList()));
    }

    private static double after(Time time, int months) {
        return time.years()
                + (time.dated()
                        ? ChronoUnit.DAYS.between(time.date(), time.date().plusMonths(months)) / Time.DAYS_A_YEAR
                        : months / 12.0);
    }

    /** Its volatility is linear in the swap's end between the quoted tenors. */
    private static QuotedSwaption of(RateQuotes quotes, Curve curve, Time expiry, double end) {
        NavigableMap<Double, Double> bonds = new TreeMap<>();
        double reached = expiry.years();
        for (int year = 1; reached < end; year++) {
            double next = after(expiry, 12 * year) < end - SHORTEST ? after(expiry, 12 * year) : end;
            bonds.put(next, (next - reached) * Time.DAYS_A_YEAR / 360 * curve.discount(expiry.years(), next));
            reached = next;
        }
        double annuity = Portfolio.of(bonds).forward();
        double last = curve.discount(expiry.years(), end);
        double rate = (1 - last) / annuity;
        bonds.replaceAll((maturity, weight) -> -rate * weight);
        bonds.merge(end, -last, Double::sum);
        bonds.put(expiry.years(), 1.0);
        List<List<RateQuotes.Point>> smiles =
                List.copyOf(byTenor(quotes, expiry).values());
        double[] ends = smiles.stream()
                .mapToDouble(smile ->
                        after(expiry, (int) Math.round(12 * smile.get(0).of())))
                .toArray();
        return new QuotedSwaption(
                expiry,
                end,
                Portfolio.of(bonds),
                annuity,
                rate,
                RateQuotes.between(ends, i -> atTheMoney(smiles.get(i), rate), end));
    }

    /** The quote with no strike, or else a line between the strikes beside the rate. */
    private static double atTheMoney(List<RateQuotes.Point> smile, double rate) {
        return smile.stream()
                .filter(point -> point.strike() == 0)
                .findFirst()
                .map(RateQuotes.Point::sound)
                .orElseGet(() -> RateQuotes.between(
                        smile.stream().mapToDouble(RateQuotes.Point::strike).toArray(),
                        i -> smile.get(i).sound(),
                        rate));
    }

    /** Bachelier's value at the expiry, for each unit of volatility. */
    double vega() {
        return annuity * Math.sqrt(expiry.years() / (2 * Math.PI));
    }

    Refusal unfitted(String currency, String why) {
        return new Refusal(
                "currency",
                "the swaption_vol of " + Words.quote(currency) + " that expires at " + expiry.text() + ", for "
                        + Words.number(end - expiry.years(), 2) + " years, cannot be fitted: "
                        + Words.number(1e4 * volatility, 4) + " bp is " + why);
    }
}
