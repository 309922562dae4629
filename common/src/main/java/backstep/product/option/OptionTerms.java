package backstep.product.option;

import backstep.market.Market;
import backstep.market.Time;
import backstep.process.Model;
import backstep.product.Calendar;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.Levels;
import backstep.product.Right;
import backstep.product.Schedules;
import backstep.product.Terms;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An option's term sheet.
 *
 * @param start today where the trade gives none
 * @param exerciseDates in order, ending at maturity
 */
public record OptionTerms(
        List<String> underlyings,
        Payoff payoff,
        Time start,
        List<Time> exerciseDates,
        boolean american,
        Calendar calendar)
        implements Terms {
    /** A strike this many times above or below what the option is written on is more likely in another unit. */
    private static final double FAR_STRIKE = 5;

    @Override
    public Time maturity() {
        return exerciseDates.get(exerciseDates.size() - 1);
    }

    @Override
    public Stream<?> particulars() {
        return Stream.concat(
                Stream.of(payoff.getClass().getSimpleName(), payoff.strike(), payoff.direction(), american),
                exerciseDates.stream());
    }

    @Override
    public Effort effort() {
        int dates = american ? (int) Math.max(25, 90 * maturity().years()) : exerciseDates.size();
        return payoff instanceof AveragePayoff
                ? new Effort(dates, 0, dates - 1, false, 0.005, 1)
                : new Effort(dates, 0, dates - 1, false, 0.011 * StrictMath.log(2.0 * underlyings.size()), 3);
    }

    @Override
    public List<String> review(Market market) {
        return calendar.isPaid(maturity())
                ? List.of()
                : Levels.jumps(market, underlyings, start, exerciseDates.get(0), List.of());
    }

    @Override
    public Optional<String> expiry(Market market) {
        return calendar.isPaid(maturity())
                ? Optional.of("matured on " + maturity().date())
                : Optional.empty();
    }

    @Override
    public Contract resolve(Market market, Model model, int americanDates) {
        double scale = payoff.scale(model.spots());
        Time maturity = maturity();
        List<Time> dates = exerciseDates;
        List<Time> fixed = exerciseDates;
        List<String> remarks = new ArrayList<>();
        double moneyness = payoff.strike() / scale;
        if (payoff.direction() != 0 && moneyness > 0 && Math.max(moneyness, 1 / moneyness) > FAR_STRIKE) {
            remarks.add("the strike is " + Words.number(100 * moneyness, 3)
                    + "% of today's level: it is taken as money, in today's shares");
        }
        if (american && maturity.isFuture()) {
            AmericanGrid grid = AmericanGrid.of(payoff, model, maturity, americanDates, market.asOf());
            List<Time> opening = start.isFuture() ? List.of(start) : List.of();
            dates = Schedules.union(grid.dates(), opening);
            fixed = Schedules.union(grid.fixed(), opening);
            remarks.add(grid.remark());
        }
        List<Event> events = new ArrayList<>();
        for (Time date : dates) {
            if (date.isFuture() && !start.isAfter(date)) {
                events.add(new Event(
                        date,
                        calendar.payment(date),
                        maturity.isAfter(date) ? Right.HOLDER : Right.NONE,
                        Schedules.indexOf(fixed, date) < 0));
            }
        }
        Time today = Time.of(market.asOf(), market.asOf());
        boolean exercisable =
                (american && !maturity.isPast() && !start.isFuture()) || Schedules.indexOf(exerciseDates, today) >= 0;
        double owed = maturity.isPast() ? fixedPayoff(market) : 0;
        return new OptionContract(
                payoff,
                List.copyOf(events),
                exercisable,
                owed,
                calendar.payment(maturity.isPast() ? maturity : today),
                scale,
                List.copyOf(remarks));
    }

    @Override
    public double paid(Market market, double since) {
        return calendar.isPaid(maturity()) && !calendar.isPaidBefore(maturity(), since) ? fixedPayoff(market) : 0;
    }

    private double fixedPayoff(Market market) {
        return payoff.value(underlyings.stream()
                .mapToDouble(name -> market.fixing(name, maturity().date(), "maturity"))
                .toArray());
    }
}
