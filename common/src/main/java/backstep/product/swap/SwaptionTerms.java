package backstep.product.swap;

import backstep.market.Market;
import backstep.market.Time;
import backstep.process.Model;
import backstep.process.rates.RateNeeds;
import backstep.product.Calendar;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.Payment;
import backstep.product.Right;
import backstep.product.Stop;
import backstep.product.Terms;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The holder's right to enter the periods of a swap that start on an exercise date or later.
 *
 * @param exerciseDates in order. Each has some period left.
 */
public record SwaptionTerms(SwapTerms swap, List<Time> exerciseDates) implements Terms {
    private Time last() {
        return exerciseDates.get(exerciseDates.size() - 1);
    }

    @Override
    public List<String> underlyings() {
        return List.of();
    }

    @Override
    public Time maturity() {
        return swap.maturity();
    }

    @Override
    public Calendar calendar() {
        return swap.calendar();
    }

    @Override
    public Effort effort() {
        return new Effort(exerciseDates.size(), 0, exerciseDates.size() - 1, false, 0.005, 0);
    }

    @Override
    public Optional<RateNeeds> rateNeeds() {
        return Optional.of(new RateNeeds(
                        maturity().years(),
                        last().years(),
                        swap.floating().dates().stream()
                                .mapToDouble(Time::years)
                                .toArray()))
                .filter(needs -> last().isFuture());
    }

    @Override
    public Stream<?> particulars() {
        return Stream.concat(swap.particulars(), exerciseDates.stream());
    }

    @Override
    public List<String> review(Market market) {
        return List.of();
    }

    @Override
    public Optional<String> expiry(Market market) {
        return last().isPast()
                ? Optional.of("its last exercise date was " + last().date() + ", and no exercise is on record")
                : Optional.empty();
    }

    @Override
    public double paid(Market market, double since) {
        return 0;
    }

    @Override
    public boolean offers(Stop stop, Market market) {
        return stop.right() == Right.HOLDER && stop.isAmong(exerciseDates);
    }

    @Override
    public List<Payment> paymentsUpTo(Stop stop, Market market, double since, double[] today) {
        return List.of();
    }

    @Override
    public Terms after(Stop stop) {
        return exerciseDates.stream()
                .filter(date -> stop.right() == Right.HOLDER && stop.isAmong(List.of(date)))
                .map(date -> swap.from(date.years(), stop))
                .findFirst()
                .orElseThrow(() -> new Refusal("the " + Words.lower(stop.right()) + " has no right on "
                        + stop.time().date()));
    }

    @Override
    public Contract resolve(Market market, Model model, int americanDates) {
        List<Time> coming =
                exerciseDates.stream().filter(date -> !date.isPast()).toList();
        return new SwaptionContract(
                swap.from(coming.get(0).years(), null).coupons(time -> true, (start, end) -> 1),
                coming.stream()
                        .filter(Time::isFuture)
                        .map(date ->
                                new Event(date, date.years(), last().isAfter(date) ? Right.HOLDER : Right.NONE, false))
                        .toList(),
                coming.get(0).isToday(),
                model);
    }
}
