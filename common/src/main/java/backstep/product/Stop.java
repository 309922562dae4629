package backstep.product;

import backstep.market.Time;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.List;

/**
 * A right that was used, today or earlier.
 *
 * @param place of the row that records it
 */
public record Stop(Right right, Time time, String place) implements Serializable {
    public boolean isAmong(List<Time> dates) {
        return dates.stream().anyMatch(date -> date.date().equals(time.date()));
    }

    public Refusal refused(String why) {
        return new Refusal(place + " has it " + describe() + ", but " + why);
    }

    public Refusal withNoRight() {
        return refused("the " + Words.lower(right) + " has no right on that day");
    }

    public String describe() {
        return (right == Right.ISSUER ? "called on " : "exercised on ") + time.date();
    }
}
