package backstep.product.option;

import backstep.market.Market;
import backstep.market.Time;
import backstep.process.Model;
import backstep.product.Calendar;
import backstep.product.Closes;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.Levels;
import backstep.product.Payment;
import backstep.product.Right;
import backstep.product.Schedules;
import backstep.product.Stop;
import backstep.product.Terms;
import backstep.support.Words;
import java.time.LocalDate;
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
        double owed = maturity.isPast() ? payoffOn(maturity, market) : 0;
        // Before its last day, an American holder exercises on the spot.
        boolean onCloses = exercisable && (!american || maturity.isToday());
        return new OptionContract(
                payoff,
                List.copyOf(events),
                exercisable,
                onCloses ? Closes.of(market, underlyings) : Closes.NONE,
                owed,
                calendar.payment(maturity.isPast() ? maturity : today),
                scale,
                List.copyOf(remarks));
    }

    @Override
    public double paid(Market market, double since) {
        return calendar.isPaid(maturity()) && !calendar.isPaidBefore(maturity(), since)
                ? payoffOn(maturity(), market)
                : 0;
    }

    @Override
    public boolean offers(Stop stop, Market market) {
        LocalDate day = stop.time().date();
        return stop.right() == Right.HOLDER
                && (american ? !day.isAfter(maturity().date()) : stop.isAmong(exerciseDates));
    }

    @Override
    public List<Payment> paymentsUpTo(Stop stop, Market market, double since, double[] today) {
        Time time = stop.time();
        return List.of(
                new Payment(calendar.payment(time), time.isToday() ? payoff.value(today) : payoffOn(time, market)));
    }

    private double payoffOn(Time past, Market market) {
        String column = past.coincides(maturity()) ? "maturity" : "exercise";
        return payoff.value(underlyings.stream()
                .mapToDouble(name -> market.fixing(name, past.date(), column))
                .toArray());
    }
}
