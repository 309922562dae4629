package backstep.io.input;

import backstep.io.table.Cells;
import backstep.market.Time;
import backstep.product.Terms;
import backstep.product.option.AveragePayoff;
import backstep.product.option.OptionTerms;
import backstep.product.option.Payoff;
import backstep.product.option.RankPayoff;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads an option's columns. */
final class OptionReader {
    private OptionReader() {}

    private enum Side {
        CALL,
        PUT
    }

    private enum Shape {
        BASKET,
        MAX,
        MIN,
        GEOMETRIC
    }

    private enum Exercise {
        EUROPEAN,
        BERMUDAN,
        AMERICAN
    }

    static Optional<Terms> read(Cells cells, CommonTerms common, @Nullable Payoff custom) {
        Payoff payoff = custom == null ? payoff(cells, common) : custom;
        int known = cells.faults().size();
        Exercise exercise = cells.optional("exercise", text -> Words.choice(Exercise.class, text), Exercise.EUROPEAN);
        boolean unread = cells.faults().size() > known;
        Function<String, List<Time>> schedule = text -> {
            if (exercise != Exercise.BERMUDAN && !unread) {
                throw new Refusal("exercise is " + Words.lower(exercise)
                        + ", which takes no dates: make it bermudan, or leave this empty");
            }
            return common.schedule(cells, text);
        };
        List<Time> dates = exercise == Exercise.BERMUDAN
                ? cells.required("exercise_dates", schedule, List.of())
                : cells.optional("exercise_dates", schedule, List.of());
        if (cells.has("start_date")) {
            common.withMaturity(dates).stream()
                    .filter(common.start()::isAfter)
                    .findFirst()
                    .ifPresent(date -> cells.fault("start_date", "is after the exercise date " + date.text()));
        }
        return cells.isSound()
                ? Optional.of(new OptionTerms(
                        common.underlyings(),
                        payoff,
                        common.start(),
                        common.withMaturity(dates),
                        exercise == Exercise.AMERICAN,
                        common.calendar()))
                : Optional.empty();
    }

    private static Payoff payoff(Cells cells, CommonTerms common) {
        int sign = cells.required("right", text -> Words.choice(Side.class, text), Side.CALL) == Side.CALL ? 1 : -1;
        double strike = cells.required("strike", cells::price, 0.0);
        Shape shape = cells.optional("payoff", text -> Words.choice(Shape.class, text), Shape.BASKET);
        int assets = common.underlyings().size();
        List<Double> weights = Collections.nCopies(assets, 1.0 / assets);
        if (shape == Shape.BASKET) {
            weights = cells.optional("weights", text -> common.byUnderlying(cells, text, cells::number), weights);
            if (assets > 0 && weights.stream().allMatch(weight -> weight == 0)) {
                cells.fault("weights", "are all zero");
            }
        }
        return assets > 1 && (shape == Shape.MAX || shape == Shape.MIN)
                ? new RankPayoff(sign, strike, shape == Shape.MAX ? 1 : -1)
                : new AveragePayoff(
                        sign,
                        strike,
                        weights.stream().mapToDouble(Double::doubleValue).toArray(),
                        assets > 1 && shape == Shape.GEOMETRIC);
    }
}
