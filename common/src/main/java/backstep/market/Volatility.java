package backstep.market;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Implied volatilities by ascending expiry: one number, a term structure, or a surface. */
public record Volatility(List<Smile> smiles) implements Serializable {
    public static Volatility flat(double vol) {
        return new Volatility(List.of(Smile.flat(1, vol)));
    }

    public boolean isSurface() {
        return smiles.stream().anyMatch(smile -> smile.strikes().length > 1);
    }

    /** Whether the quotes have strikes. Either all do, or none. */
    public boolean isStruck() {
        return smiles.get(0).strikes()[0] > 0;
    }

    /** The squared volatility at the strike that {@code strikeAt} gives for each expiry. */
    public Curve variance(DoubleUnaryOperator strikeAt) {
        return new Curve(
                smiles.stream().mapToDouble(Smile::time).toArray(),
                smiles.stream()
                        .mapToDouble(smile -> smile.near(strikeAt.applyAsDouble(smile.time())))
                        .map(vol -> vol * vol)
                        .toArray());
    }

    public double lowest() {
        return smiles.stream()
                .flatMapToDouble(smile -> Arrays.stream(smile.vols()))
                .min()
                .orElseThrow();
    }

    /** {@code forward} is by time. */
    public Volatility shifted(Shift shift, DoubleUnaryOperator forward) {
        return new Volatility(smiles.stream()
                .map(smile -> {
                    boolean skews = shift.shape() == Shift.Shape.SKEW && isStruck();
                    double centre = skews ? forward.applyAsDouble(smile.time()) : 1;
                    double[] vols = new double[smile.vols().length];
                    Arrays.setAll(
                            vols,
                            i -> shift.apply(
                                    smile.vols()[i],
                                    smile.time(),
                                    smile.strikes()[i],
                                    skews ? StrictMath.log(smile.strikes()[i] / centre) : 0));
                    return new Smile(smile.time(), smile.expiry(), smile.strikes(), vols);
                })
                .toList());
    }
}
