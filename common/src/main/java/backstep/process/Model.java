package backstep.process;

import backstep.market.Curve;
import backstep.market.Dividend;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Shift;
import backstep.market.Smile;
import backstep.market.Volatility;
import backstep.math.noise.Noise;
import backstep.math.noise.Randomness;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Correlated assets, of lognormal, local or stochastic volatility, as they move until the trade's issuer defaults.
 *
 * @param rates free of credit risk
 * @param credit null where the trade has no spread
 */
public record Model(
        String currency,
        Curve rates,
        List<Asset> assets,
        Correlation correlation,
        @Nullable Credit credit) implements Serializable {

    /** Takes from the market what these underlyings need up to the horizon, and refuses what is missing. */
    public static Model of(
            Market market,
            List<String> underlyings,
            String currency,
            double horizon,
            boolean repair,
            Calibrations calibrations) {
        Curve rates = market.rate(currency);
        List<Asset> assets = new Underlyings(market, calibrations).all(underlyings, currency, horizon);
        return new Model(
                currency,
                rates,
                assets,
                Correlation.among(assets.stream().map(Asset::factor).toList(), market, repair),
                null);
    }

    /** With an issuer's credit, if the market has any. */
    public Model issuedBy(String issuer, Market market) {
        return new Model(
                currency,
                rates,
                assets,
                correlation,
                Credit.of(market, issuer, names()).orElse(null));
    }

    /** What discounts the trade's cash: the rates plus the issuer's spread. */
    public Curve discounting() {
        return credit == null ? rates : rates.plus(credit.spread());
    }

    public double discount(double from, double to) {
        return rates.discount(from, to) * survival(from, to);
    }

    /** The chance of no default between two times. */
    public double survival(double from, double to) {
        return credit == null ? 1 : credit.spread().discount(from, to);
    }

    /** The rate at which an asset drifts faster until default, to make up for its drop. */
    public Curve defaultDrift(int asset) {
        if (credit == null) {
            return Curve.flat(0);
        }
        double drop = credit.drops()[asset];
        return credit.spread().map(spread -> drop * spread);
    }

    /** Refuses volatilities that allow arbitrage before the horizon. */
    public void requireSound(double horizon) {
        assets.forEach(asset -> asset.requireSound(horizon));
    }

    /** The standard deviation of a logarithm between two times. */
    public static double deviation(Curve variance, double from, double to) {
        return Math.sqrt(Math.max(variance.integral(from, to), 0));
    }

    /** That of the most volatile asset, up to a time. */
    public double widestDeviation(double time) {
        return assets.stream()
                .mapToDouble(asset -> deviation(asset.variance(), 0, time))
                .max()
                .orElseThrow();
    }

    public int size() {
        return assets.size();
    }

    public double[] spots() {
        return assets.stream().mapToDouble(Asset::spot).toArray();
    }

    public boolean hasLocalVolatility() {
        return assets.stream().anyMatch(Asset::hasSurface);
    }

    /** Either every asset's variance is stochastic, or none is. */
    public boolean isStochastic() {
        return assets.get(0).stochastic() != null;
    }

    /** Whether paths need short steps, since no step is exact. */
    public boolean needsSteps() {
        return isStochastic() || hasLocalVolatility();
    }

    /** The number of rows that {@link Observables#variances} has. */
    public int variances() {
        return isStochastic() ? size() : 0;
    }

    /** Whether the assets' growth up to a time is the same from any spots. */
    public boolean isProportional(double horizon) {
        return !hasLocalVolatility() && assets.stream().allMatch(asset -> asset.cash(0, horizon) == 0);
    }

    /** Times that no step may cross: cash dividends that are not in escrow, and volatility pillars where two volatilities multiply. */
    public DoubleStream knots() {
        return assets.stream().flatMapToDouble(asset -> {
            Asset.Quanto quanto = asset.quanto();
            DoubleStream cash = asset.dividends().stream()
                    .filter(dividend -> dividend.cash() > 0 && !asset.isEscrowed())
                    .mapToDouble(Dividend::time);
            boolean multiplies = !asset.hasSurface() && (quanto != null || (size() > 1 && !isStochastic()));
            Stream<Volatility> curves = Stream.concat(
                    Stream.of(asset.volatility()).filter(own -> multiplies),
                    Stream.ofNullable(quanto).map(Asset.Quanto::volatility));
            return DoubleStream.concat(cash, pillars(curves));
        });
    }

    public DoubleStream dividendTimes() {
        return assets.stream().flatMap(asset -> asset.dividends().stream()).mapToDouble(Dividend::time);
    }

    /** Where a local volatility jumps. */
    public DoubleStream expiries() {
        return pillars(assets.stream().filter(Asset::hasSurface).map(Asset::volatility));
    }

    private static DoubleStream pillars(Stream<Volatility> curves) {
        return curves.filter(curve -> curve.smiles().size() > 1 || curve.isSurface())
                .flatMap(curve -> curve.smiles().stream())
                .mapToDouble(Smile::time);
    }

    /** Whether its assets may take long steps: a table has no room for a variance, nor for a drift. */
    public boolean allowsLongSteps() {
        return hasLocalVolatility()
                && !isStochastic()
                && IntStream.range(0, size()).noneMatch(this::dropsOnDefault);
    }

    /** Whether its paths may integrate a barrier along the assets' common move. */
    public boolean allowsIntegration() {
        return BarrierIntegral.suits(correlation) && IntStream.range(0, size()).noneMatch(this::dropsOnDefault);
    }

    /** One asset on its own, which moves as it does here when given its correlated shocks. */
    public Model alone(int asset) {
        return new Model(
                currency,
                rates,
                List.of(assets.get(asset)),
                Correlation.of(new double[][] {{1}}, false),
                credit == null ? null : credit.alone(asset));
    }

    public boolean isMovedBy(Shift shift) {
        return shift.moves(Kind.RATE, currency)
                || (credit != null && shift.moves(Kind.CREDIT_SPREAD, credit.issuer()))
                || movesCorrelation(shift)
                || assets.stream().anyMatch(asset -> asset.isMovedBy(shift));
    }

    boolean dropsOnDefault(int asset) {
        return credit != null && credit.drops()[asset] != 0;
    }

    public List<String> names() {
        return assets.stream().map(Asset::name).toList();
    }

    /** Every name whose quotes it was made from. */
    public Set<String> quotedNames() {
        return Stream.concat(
                        Stream.of(currency, credit == null ? "" : credit.issuer()),
                        assets.stream().flatMap(Asset::quotedNames))
                .filter(name -> !name.isEmpty())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** The independent paths of its Brownian motions at some times. A stochastic variance takes two more for each asset. */
    public Noise noise(Randomness randomness, String purpose, double[] times) {
        return Noise.independent(randomness, purpose, names(), correlation.factor(), isStochastic() ? 3 : 1, times);
    }

    public Model shifted(Shift shift) {
        return new Model(
                currency,
                shift.moves(Kind.RATE, currency) ? rates.shifted(shift) : rates,
                assets.stream().map(asset -> asset.shifted(shift)).toList(),
                movesCorrelation(shift) ? shiftedCorrelation(shift) : correlation,
                credit == null ? null : credit.shifted(shift));
    }

    /** After each in turn. */
    public Model shifted(List<Shift> shifts) {
        Model model = this;
        for (Shift shift : shifts) {
            model = model.shifted(shift);
        }
        return model;
    }

    private boolean movesCorrelation(Shift shift) {
        return shift.kind() == Kind.CORRELATION
                && IntStream.range(0, size())
                        .anyMatch(i -> IntStream.range(0, i)
                                .anyMatch(j -> assets.get(i)
                                                .factor()
                                                .correlationSign(assets.get(j).factor(), shift)
                                        != 0));
    }

    private Correlation shiftedCorrelation(Shift shift) {
        double[][] matrix = new double[size()][size()];
        for (int i = 0; i < size(); i++) {
            for (int j = 0; j < size(); j++) {
                matrix[i][j] = i == j
                        ? 1
                        : Correlation.shifted(
                                correlation.matrix()[i][j],
                                assets.get(i).factor(),
                                assets.get(j).factor(),
                                shift);
            }
        }
        return Correlation.of(matrix, correlation.mayRepair());
    }
}
