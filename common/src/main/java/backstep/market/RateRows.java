package backstep.market;

import backstep.support.Refusal;
import backstep.support.Words;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;

/** How the rows about a rate's model are keyed, and what the overnight fixings have earned. */
public record RateRows(Market market, String currency) {
    public static final String REVERSION = "mean_reversion";
    public static final String SIGMA = "sigma";

    /** In days. */
    private static final int LONGEST_GAP = 7;

    /** Which swaption a row quotes. Each has a key of its own, so that a bad one spoils no other. */
    public record Place(int months, double expiry, double strike) {
        public static Place of(Market.Key key) {
            String[] parts = key.detail().split(" ", -1);
            return new Place(Integer.parseInt(parts[0]), Double.parseDouble(parts[1]), Double.parseDouble(parts[2]));
        }

        public Market.Key key(String currency) {
            return new Market.Key(Kind.SWAPTION_VOL, currency, months + " " + expiry + " " + strike);
        }
    }

    /** Whether the market has any row, good or bad, that is meant for Hull-White's model of this currency. */
    public boolean hasHullWhite() {
        return market.names(Kind.HULL_WHITE).contains(currency);
    }

    public double reversion() {
        market.refuseFault(Market.Key.of(Kind.HULL_WHITE, currency));
        return market.find(new Market.Key(Kind.HULL_WHITE, currency, REVERSION)).stream()
                .mapToDouble(Quote::value)
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        "currency",
                        market.source() + " has no hull_white mean_reversion for " + Words.quote(currency)));
    }

    /** What 1 has grown to between two days, of which the later is not after today. Each fixing holds until the next. */
    public double growth(LocalDate from, LocalDate to) {
        double year = List.of("GBP", "JPY").contains(currency) ? 365 : 360;
        double growth = 1;
        LocalDate day = from;
        while (day.isBefore(to)) {
            market.refuseFault(Market.Key.of(Kind.FIXING, currency));
            LocalDate fixed = nearest(day, -1).orElse(null);
            Optional<LocalDate> next = nearest(day.plusDays(1), 1);
            LocalDate until = next.orElse(market.asOf());
            if (fixed == null || ChronoUnit.DAYS.between(fixed, until) > LONGEST_GAP) {
                throw new Refusal(
                        "start_date",
                        market.source()
                                + (fixed == null
                                        ? " has no overnight fixing of " + Words.quote(currency) + " for " + day
                                        : " has a gap of over " + LONGEST_GAP + " days after the overnight fixing of "
                                                + Words.quote(currency) + " on " + fixed));
            }
            LocalDate end = until.isBefore(to) ? until : to;
            growth *= 1
                    + market.find(Market.Key.fixing(currency, fixed)).get(0).value()
                            * (double) ChronoUnit.DAYS.between(day, end)
                            / year;
            day = end;
        }
        return growth;
    }

    /** The first day with a fixing, good or bad, from one day on in a direction and within the longest gap. */
    private Optional<LocalDate> nearest(LocalDate day, int direction) {
        for (int days = 0; days < LONGEST_GAP; days++) {
            LocalDate tried = day.plusDays((long) direction * days);
            if (market.mentions(Market.Key.fixing(currency, tried))) {
                return Optional.of(tried);
            }
        }
        return Optional.empty();
    }
}
