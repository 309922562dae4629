package backstep.process.rates;

import backstep.math.kernel.Kernels;
import java.io.Serializable;
import java.util.stream.DoubleStream;

/** The law of one currency's yield curve, under the measure of its bank account. The first row of its state is the {@link Bonds#surprise}. */
public sealed interface RateModel extends Serializable permits HullWhite, ForwardRates {
    int factors();

    /** By row. */
    double[] start();

    /** Times that no step may cross. */
    DoubleStream knots();

    /** In years. */
    double longestStep();

    /** Whether its steps read their normal for the path between two times. */
    boolean drawsWithin();

    /** Of a step, in steps of an asset. */
    double work();

    /** About that of the logarithm of a bond's price at a time. */
    double deviation(double time, double maturity);

    /** The short rate's normal volatility on the first factor, on today's curve. */
    double shortVolatility(double time);

    /** Of paths that left today's curve at the time {@code since}. */
    RateStep step(double since, double from, double to);

    /** On the rows of such paths. */
    Bonds bonds(float[][] state, double since, Kernels kernels);

    /** The rows at a time at which the short rate is so far above today's forward, and nothing else is known. */
    double[] stateAt(double time, double excess);
}
