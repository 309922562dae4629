package backstep.process;

import backstep.market.Curve;
import backstep.market.Dividend;
import backstep.market.Factor;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Shift;
import backstep.market.Smile;
import backstep.market.Volatility;
import backstep.math.noise.Noise;
import backstep.math.noise.Randomness;
import backstep.process.rates.OwnVolatility;
import backstep.process.rates.Rate;
import backstep.process.rates.RateModel;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Any correlated assets, of lognormal, local or stochastic volatility, and any rates, as they move until the trade's issuer defaults.
 *
 * @param rates free of credit risk
 * @param credit null where the trade has no spread
 * @param moving null where every rate keeps to today's curve
 */
public record Model(
        String currency,
        Curve rates,
        List<Asset> assets,
        Correlation correlation,
        @Nullable Credit credit,
        @Nullable MovingRates moving)
        implements Serializable {
    /** In years. Over a step, an asset's own volatility is constant, where under moving rates it should drift. */
    private static final double LONGEST_HYBRID_STEP = 0.51;

    public Model(String currency, Curve rates, List<Asset> assets, Correlation correlation, @Nullable Credit credit) {
        this(currency, rates, assets, correlation, credit, null);
    }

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

    /** With these rates moving, of which the first is its own currency's. It refuses what they cannot move under. */
    public Model withRates(List<Rate> all, Market market) {
        if (all.isEmpty()) {
            return this;
        }
        if (isStochastic()) {
            throw new Refusal("underlyings", "moving rates do not go with heston or lsv: use --model local");
        }
        return with(rates, assets, correlation, credit, MovingRates.of(all, this, market));
    }

    /** Where the whole matrix was repaired, the assets take their part of it. */
    private Model with(
            Curve curve, List<Asset> all, Correlation among, @Nullable Credit issuer, @Nullable MovingRates others) {
        return new Model(
                currency,
                curve,
                all,
                others == null || others.joint().repairedFrom() == 0
                        ? among
                        : others.joint().leading(all.size()),
                issuer,
                others);
    }

    public boolean movesRates() {
        return moving != null;
    }

    /** The models of the rates that move, its own currency's first. */
    public List<RateModel> rateModels() {
        return moving == null ? List.of() : moving.models().toList();
    }

    /** The number of rows that {@link Observables#rates} has. */
    public int rateRows() {
        return rateModels().stream().mapToInt(rate -> rate.start().length).sum();
    }

    /** In years: the longest step that its rates allow. */
    public double longestStep() {
        return rateModels().stream()
                .mapToDouble(rate -> assets.isEmpty() ? rate.longestStep() : LONGEST_HYBRID_STEP)
                .min()
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** What a moving rate takes out of an asset's local variance up to a horizon, if it has a surface and drifts at such a rate. */
    public Optional<RateDrag> drag(int index, double horizon) {
        Asset asset = assets.get(index);
        List<OwnVolatility.Pull> pulls = moving == null || !asset.hasSurface() || horizon <= 0
                ? List.of()
                : moving.volatility(this, index).pulls();
        if (pulls.stream().anyMatch(pull -> pull.sign() < 0)) {
            throw new Refusal(
                    "underlyings",
                    "the smile of " + Words.quote(asset.name())
                            + " does not go with a moving rate in its first currency: give its volatility without strikes");
        }
        return pulls.stream()
                .findFirst()
                .map(pull -> new RateDrag(asset.localVolatility().surface(), pull, horizon));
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

    /** That of the most volatile asset, up to a time. With no asset, it is that of a bond of as long a life again. */
    public double widestDeviation(double time) {
        return assets.stream()
                .mapToDouble(asset -> deviation(asset.variance(), 0, time))
                .max()
                .orElseGet(() -> moving == null ? 0 : moving.own().model().deviation(time / 2, 1.5 * time));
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
        return !assets.isEmpty() && assets.get(0).stochastic() != null;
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

    /** Times that no step may cross: cash dividends that are not in escrow, volatility pillars where two volatilities multiply, and the rates' own. */
    public DoubleStream knots() {
        return DoubleStream.concat(assetKnots(), rateModels().stream().flatMapToDouble(RateModel::knots));
    }

    private DoubleStream assetKnots() {
        return assets.stream().flatMapToDouble(asset -> {
            Asset.Quanto quanto = asset.quanto();
            DoubleStream cash = asset.dividends().stream()
                    .filter(dividend -> dividend.cash() > 0 && !asset.isEscrowed())
                    .mapToDouble(Dividend::time);
            boolean multiplies =
                    !asset.hasSurface() && (quanto != null || movesRates() || (size() > 1 && !isStochastic()));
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
                && !movesRates()
                && !isStochastic()
                && IntStream.range(0, size()).noneMatch(this::dropsOnDefault);
    }

    /** Whether its paths may integrate a barrier along the assets' common move. */
    public boolean allowsIntegration() {
        return !movesRates()
                && BarrierIntegral.suits(correlation)
                && IntStream.range(0, size()).noneMatch(this::dropsOnDefault);
    }

    /** One asset on its own, under frozen rates. There it moves as it does here when given its correlated shocks. */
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
                || (moving != null && moving.isMovedBy(shift))
                || assets.stream().anyMatch(asset -> asset.isMovedBy(shift));
    }

    boolean dropsOnDefault(int asset) {
        return credit != null && credit.drops()[asset] != 0;
    }

    public List<String> names() {
        return assets.stream().map(Asset::name).toList();
    }

    /** Those of its Brownian motions: the assets', and then the rates'. */
    public List<String> motions() {
        return moving == null
                ? names()
                : Stream.concat(names().stream(), moving.motions()).toList();
    }

    /** That of its {@link #motions}. */
    public Correlation joint() {
        return moving == null ? correlation : moving.joint();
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
        return Noise.independent(randomness, purpose, motions(), joint().factor(), isStochastic() ? 3 : 1, times);
    }

    public Model shifted(Shift shift) {
        Correlation among = movesCorrelation(shift) ? correlation.shifted(factors(), shift) : correlation;
        return with(
                shift.moves(Kind.RATE, currency) ? rates.shifted(shift) : rates,
                assets.stream().map(asset -> asset.shifted(shift)).toList(),
                among,
                credit == null ? null : credit.shifted(shift),
                moving != null && (moving.isMovedBy(shift) || movesCorrelation(shift))
                        ? moving.shifted(shift, names(), among)
                        : moving);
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
        return Correlation.moves(factors(), shift);
    }

    private List<Factor> factors() {
        return assets.stream().map(Asset::factor).toList();
    }
}
