package backstep.process.rates;

import backstep.market.Black;
import backstep.market.Curve;
import backstep.market.Kind;
import backstep.market.RateRows;
import backstep.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.special.Erf;
import org.jspecify.annotations.Nullable;

/**
 * A model, with how it was found. A fitted volatility is constant between the quoted expiries, and is found for each in turn.
 *
 * @param quotes the swaptions that it was fitted to, if any
 */
public record RateFit(RateModel model, List<Parameter> parameters, List<Fitted> quotes) implements Serializable {
    private static final String BELOW = "less than the earlier expiries' volatilities alone would give it";

    /** Of the lognormal model's decay, for a year. */
    private static final double LEAST_DECAY = -0.15;

    private static final double MOST_DECAY = 0.4;

    /** {@code time} is the date of its row, if that has one. */
    public record Parameter(String name, @Nullable Double time, double value, boolean fitted) implements Serializable {}

    /** A swaption's normal volatility beside the model's. Times are in years. */
    public record Fitted(double expiry, double end, double rate, double quoted, double model) implements Serializable {}

    static RateFit ofHullWhite(RateQuotes quotes, double reversion, Curve curve, RateNeeds needs) {
        Stream<Parameter> first = Stream.of(new Parameter(RateRows.REVERSION, null, reversion, false));
        if (quotes.kind() == Kind.HULL_WHITE) {
            return new RateFit(
                    new HullWhite(reversion, quotes.sigma()),
                    Stream.concat(first, given(quotes, point -> RateRows.SIGMA)).toList(),
                    List.of());
        }
        List<QuotedSwaption> swaptions = QuotedSwaption.endingWith(quotes, curve, needs);
        Pieces sigma = new Pieces(expiries(swaptions), new double[swaptions.size()]);
        HullWhite model = new HullWhite(reversion, sigma);
        for (int i = 0; i < swaptions.size(); i++) {
            QuotedSwaption swaption = swaptions.get(i);
            double time = swaption.expiry().years();
            double deviation = swaption.volatility() * Math.sqrt(time);
            // The value is nearly in proportion to the deviation.
            double ratio = 0;
            for (int round = 0; round < 100 && deviation > 0 && deviation < 1 && Math.abs(ratio - 1) > 1e-12; round++) {
                ratio = swaption.volatility() * swaption.vega() / model.option(swaption.payer(), time, deviation);
                deviation *= ratio;
            }
            double rest = deviation * deviation - model.variance(0, time);
            if (rest < 0 || (deviation > 0 && !(Math.abs(ratio - 1) < 1e-8))) {
                throw swaption.unfitted(quotes.currency(), rest < 0 ? BELOW : "more than any sigma gives");
            }
            sigma.values()[i] =
                    Math.sqrt(rest / HullWhite.decayed(2 * reversion, time - (i == 0 ? 0 : sigma.ends()[i - 1])));
        }
        return new RateFit(model, Stream.concat(first, fitted(sigma)).toList(), beside(swaptions, swaption -> {
            double time = swaption.expiry().years();
            return model.option(swaption.payer(), time, Math.sqrt(model.variance(0, time))) / swaption.vega();
        }));
    }

    /** The decay is the one that comes nearest to the other swaptions within the trade's life. */
    static RateFit ofForwards(RateQuotes quotes, Curve curve, RateNeeds needs) {
        if (quotes.kind() == Kind.FORWARD_VOL) {
            return new RateFit(
                    new ForwardRates(Tenor.of(needs.periods(), curve, quotes.currency()), quotes.loadings()),
                    given(quotes, point -> "forward_vol " + Math.round(point.of()))
                            .toList(),
                    List.of());
        }
        List<QuotedSwaption> swaptions = QuotedSwaption.endingWith(quotes, curve, needs);
        // A trade that ends before the first expiry needs further forwards, which reach that swaption's end.
        double reach = swaptions.get(0).end();
        Tenor tenor = Tenor.of(
                DoubleStream.concat(
                                Arrays.stream(needs.periods()),
                                DoubleStream.iterate(reach, time -> time > needs.end() + 0.01, time -> time - 0.25))
                        .sorted()
                        .toArray(),
                curve,
                quotes.currency());
        double[] ends = expiries(swaptions);
        List<QuotedSwaption> others = QuotedSwaption.within(quotes, curve, ends[ends.length - 1], needs.end()).stream()
                .filter(other -> other.end() < needs.end() - 0.1)
                .toList();
        double decay = others.isEmpty()
                ? 0
                : new BrentOptimizer(1e-8, 1e-8)
                        .optimize(
                                MaxEval.unlimited(),
                                GoalType.MINIMIZE,
                                new SearchInterval(LEAST_DECAY, MOST_DECAY),
                                new UnivariateObjectiveFunction(tried -> {
                                    ForwardRates model = following(swaptions, tenor, tried, quotes.currency(), false);
                                    return others.stream()
                                            .mapToDouble(other -> 1e4 * (volatility(model, other) - other.volatility()))
                                            .map(miss -> miss * miss)
                                            .sum();
                                }))
                        .getPoint();
        ForwardRates model = following(swaptions, tenor, decay, quotes.currency(), true);
        return new RateFit(
                model,
                Stream.concat(
                                Stream.of(new Parameter("decay", null, decay, !others.isEmpty())),
                                fitted(((Loadings.Fitted) model.loadings).sigma()))
                        .toList(),
                beside(
                        Stream.concat(swaptions.stream(), others.stream()).toList(),
                        swaption -> volatility(model, swaption)));
    }

    /** Unless it is strict, a piece that would need a negative variance gets none. */
    private static ForwardRates following(
            List<QuotedSwaption> swaptions, Tenor tenor, double decay, String currency, boolean strict) {
        Pieces sigma = new Pieces(expiries(swaptions), new double[swaptions.size()]);
        ForwardRates model = new ForwardRates(tenor, new Loadings.Fitted(sigma, decay));
        for (int i = 0; i < swaptions.size(); i++) {
            QuotedSwaption swaption = swaptions.get(i);
            double value = swaption.volatility() * swaption.vega() / swaption.annuity();
            if (value >= swaption.rate()) {
                throw swaption.unfitted(
                        currency,
                        "more than a lognormal rate of " + Words.number(100 * swaption.rate(), 3) + "% can have");
            }
            double deviation = 2 * Math.sqrt(2) * Erf.erfInv(value / swaption.rate());
            double rest = deviation * deviation - variance(model, swaption);
            sigma.values()[i] = 1;
            double unit = variance(model, swaption) - (deviation * deviation - rest);
            if (strict && (rest < 0 || !(unit > 0))) {
                throw swaption.unfitted(
                        currency, rest < 0 ? BELOW : "of a swap that none of the trade's forwards moves");
            }
            sigma.values()[i] = rest > 0 && unit > 0 ? Math.sqrt(rest / unit) : 0;
        }
        return model;
    }

    /** Of the swap rate's logarithm, with its slopes in the forwards' held at today's (Rebonato's approximation). */
    private static double variance(ForwardRates model, QuotedSwaption swaption) {
        double[] weights = Arrays.stream(model.tenor.slopes(swaption.payer()))
                .map(slope -> slope / swaption.annuity() / swaption.rate())
                .toArray();
        double time = swaption.expiry().years();
        double variance = 0;
        double reached = 0;
        for (double end : DoubleStream.concat(model.loadings.jumps().filter(jump -> jump < time), DoubleStream.of(time))
                .toArray()) {
            variance += model.variance(weights, reached, end, (int) Math.ceil(end - reached - 0.01) + 1);
            reached = end;
        }
        return variance;
    }

    private static double volatility(ForwardRates model, QuotedSwaption swaption) {
        return swaption.annuity()
                * Black.value(1, swaption.rate(), swaption.rate(), Math.sqrt(variance(model, swaption)))
                / swaption.vega();
    }

    private static double[] expiries(List<QuotedSwaption> swaptions) {
        return swaptions.stream()
                .mapToDouble(swaption -> swaption.expiry().years())
                .toArray();
    }

    private static Stream<Parameter> given(RateQuotes quotes, Function<RateQuotes.Point, String> name) {
        return quotes.points().stream()
                .map(point -> new Parameter(
                        name.apply(point), point.time() == null ? null : point.years(), point.value(), false));
    }

    private static Stream<Parameter> fitted(Pieces sigma) {
        return IntStream.range(0, sigma.ends().length)
                .mapToObj(i -> new Parameter(RateRows.SIGMA, sigma.ends()[i], sigma.values()[i], true));
    }

    private static List<Fitted> beside(List<QuotedSwaption> swaptions, ToDoubleFunction<QuotedSwaption> model) {
        return swaptions.stream()
                .map(swaption -> new Fitted(
                        swaption.expiry().years(),
                        swaption.end(),
                        swaption.rate(),
                        swaption.volatility(),
                        model.applyAsDouble(swaption)))
                .toList();
    }
}
