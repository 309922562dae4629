package backstep.risk;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.market.Kind;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.process.Asset;
import backstep.process.Credit;
import backstep.process.Model;
import backstep.process.MovingRates;
import backstep.process.rates.Rate;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses a trade's stencils. */
final class Bumps {
    private static final double VOL = 0.002;

    /** One expiry's move changes the forward volatility many times as much, so it is this share of a parallel one. */
    private static final double OF_EXPIRY = 0.25;

    private static final double RATE = 0.001;

    /** Of a rate's normal volatility.  */
    private static final double NORMAL_VOL = 4e-5;

    private static final double CORRELATION = 0.005;
    private static final int ROUTINE_EVENTS = 16;

    /** On paths, this bump only finds how the steps' constants move, which is nearly linear. */
    private static final double SPOT_ON_PATHS = 0.0025;

    final List<String> remarks = new ArrayList<>();

    /** Time passes by squeezing the steps before this. */
    final double squeezedUntil;

    /** How soon the price may bend sharply. */
    final double firstDate;

    private final List<Stencil> slopes = new ArrayList<>();
    private final Model model;
    private final double horizon;
    private final double clearance;
    private final int pairs;
    private final Method method;

    Bumps(Problem problem, Method method) {
        this.method = method;
        model = problem.model();
        horizon = problem.contract().horizon();
        clearance = problem.contract().clearance(model);
        pairs = model.size() <= problem.settings().risk().correlationPairs() ? model.size() : 0;
        double nextDate = problem.contract().nextDate(0);
        // Under American exercise or a daily barrier, the price can bend sharply long before the next date.
        firstDate = problem.contract().events().stream()
                .limit(1)
                .mapToDouble(event -> ROUTINE_EVENTS * event.years())
                .reduce(nextDate, Math::min);
        squeezedUntil = model.dividendTimes()
                .reduce(DoubleStream.concat(model.knots(), model.expiries()).reduce(nextDate, Math::min), Math::min);
    }

    /** The first derivatives, with those of the buckets where there are any. */
    List<Stencil> slopes(boolean onPaths, @Nullable Buckets buckets) {
        List<Asset> assets = model.assets();
        for (int i = 0; i < assets.size(); i++) {
            String name = assets.get(i).name();
            double bump = assets.get(i).spot() * (onPaths ? SPOT_ON_PATHS : repricingBump(i));
            slope(Greek.Type.DELTA, Shift.absolute(Kind.SPOT, name, bump), "", null, i);
            slope(Greek.Type.VEGA, Shift.absolute(Kind.VOL, name, VOL), "", null, isShared(i) ? -1 : i);
            if (assets.get(i).foreignCurrency().isEmpty()) {
                slope(Greek.Type.DIVIDEND, Shift.absolute(Kind.DIVIDEND_YIELD, name, RATE), "", null, i);
            }
        }
        Stream.concat(
                        Stream.of(model.currency()),
                        assets.stream()
                                .flatMap(asset ->
                                        Stream.concat(Stream.of(asset.currency()), asset.foreignCurrency().stream())))
                .distinct()
                .forEach(currency -> slope(Greek.Type.RHO, Shift.absolute(Kind.RATE, currency, RATE), "", null, -1));
        quantos();
        Optional.ofNullable(model.moving()).map(MovingRates::own).ifPresent(this::ofRate);
        if (assets.size() > 1) {
            correlation(Shift.ALL, Shift.ALL, -1);
        }
        for (int i = 0; i < pairs; i++) {
            for (int j = i + 1; j < pairs; j++) {
                correlation(assets.get(i).name(), assets.get(j).name(), -1);
            }
        }
        double passed = (squeezedUntil > 0 ? squeezedUntil : 1 / Time.DAYS_A_YEAR) / 200;
        slopes.add(new Stencil(
                Greek.Type.THETA,
                "",
                "",
                null,
                -1,
                List.of(
                        new Stencil.Leg(0.5 / passed, List.of(), passed),
                        new Stencil.Leg(-0.5 / passed, List.of(), -passed))));
        if (buckets != null) {
            buckets(buckets);
        }
        return slopes;
    }

    private void ofRate(Rate rate) {
        slope(
                Greek.Type.VEGA,
                Shift.absolute(
                        Kind.VOL, rate.currency(), rate.quotes().kind() == Kind.FORWARD_VOL ? VOL / 2 : NORMAL_VOL),
                "",
                null,
                -1);
        model.names().forEach(name -> correlation(name, rate.currency(), -1));
    }

    /** The same Greek from bumps of twice the size, or as it is where the market cannot take them. */
    Stencil widened(Stencil stencil) {
        Stencil wide = stencil.scaled(2);
        return wide.legs().stream()
                        .flatMap(leg -> leg.shifts().stream())
                        .anyMatch(shift -> possible(shift, stencil.asset()).isEmpty())
                ? stencil
                : wide;
    }

    private void buckets(Buckets buckets) {
        for (Stencil parallel : List.copyOf(slopes)) {
            if (parallel.type() == Greek.Type.RHO) {
                split(parallel, buckets, Greek.Type.RHO_BUCKET, Kind.RATE, RATE);
            } else if (parallel.type() == Greek.Type.VEGA) {
                split(parallel, buckets, Greek.Type.VEGA_BUCKET, Kind.VOL, OF_EXPIRY * size(parallel));
                if (parallel.asset() >= 0
                        && model.assets().get(parallel.asset()).volatility().isStruck()) {
                    slope(Greek.Type.SKEW, Shift.ofSkew(parallel.factor(), VOL), "", null, parallel.asset());
                }
            }
        }
        Credit credit = model.credit();
        if (credit != null) {
            slope(Greek.Type.CREDIT, Shift.absolute(Kind.CREDIT_SPREAD, credit.issuer(), RATE / 10), "", null, -1);
        }
    }

    private static double size(Stencil stencil) {
        return stencil.legs().stream()
                .flatMap(leg -> leg.shifts().stream())
                .mapToDouble(shift -> Math.abs(shift.size()))
                .findFirst()
                .orElseThrow();
    }

    private void split(Stencil parallel, Buckets buckets, Greek.Type type, Kind kind, double bump) {
        for (Time time : buckets.felt(kind, parallel.factor())) {
            slope(type, Shift.ofPillar(kind, parallel.factor(), time.years(), bump), "", time, parallel.asset());
        }
    }

    /** A method with no paths reprices under bumps that are as small as its own noise allows. */
    double repricingBump(int asset) {
        double deviation = Model.deviation(model.assets().get(asset).variance(), 0, firstDate);
        return Math.min(
                clearance / 3,
                Math.max(0.002, Math.min(0.04, 0.125 * deviation))
                        / (method == Method.ANALYTIC ? 100 : model.size() == 1 ? 2 : 1));
    }

    /** Each asset's gamma, and then any cross gammas. {@code bumps} are relative, by asset. */
    List<Stencil> curvatures(IntToDoubleFunction bumps, boolean crosses) {
        List<Shift> ups = IntStream.range(0, model.size())
                .mapToObj(i -> Shift.absolute(
                        Kind.SPOT,
                        model.assets().get(i).name(),
                        bumps.applyAsDouble(i) * model.assets().get(i).spot()))
                .toList();
        List<Stencil> stencils = new ArrayList<>();
        for (int i = 0; i < ups.size(); i++) {
            Shift up = ups.get(i);
            double weight = 1 / (up.size() * up.size());
            stencils.add(new Stencil(
                    Greek.Type.GAMMA,
                    up.name(),
                    "",
                    null,
                    i,
                    List.of(
                            Stencil.Leg.of(weight, up),
                            Stencil.Leg.of(weight, up.times(-1)),
                            Stencil.Leg.of(-2 * weight))));
        }
        for (int i = 0; crosses && i < pairs; i++) {
            for (int j = i + 1; j < pairs; j++) {
                stencils.add(cross(ups.get(i), ups.get(j)));
            }
        }
        return stencils;
    }

    private static Stencil cross(Shift first, Shift second) {
        double weight = 1 / (4 * first.size() * second.size());
        List<Stencil.Leg> legs = Stream.of(1, -1)
                .flatMap(
                        a -> Stream.of(1, -1).map(b -> Stencil.Leg.of(a * b * weight, first.times(a), second.times(b))))
                .toList();
        return new Stencil(Greek.Type.CROSS_GAMMA, first.name(), second.name(), null, -1, legs);
    }

    /** Whether an asset's volatility is also that of a quanto's pair, or of another asset. */
    private boolean isShared(int asset) {
        return model.assets().stream()
                        .flatMap(other -> Stream.concat(
                                Stream.of(other.factor()),
                                Stream.ofNullable(other.quanto()).map(Asset.Quanto::factor)))
                        .filter(model.assets().get(asset).factor()::shares)
                        .count()
                > 1;
    }

    /** A pair that is an underlying too has its Greeks as that, and they count its part in the quanto. */
    private void quantos() {
        Set<String> seen = new HashSet<>();
        for (int i = 0; i < model.size(); i++) {
            Asset asset = model.assets().get(i);
            Asset.Quanto quanto = asset.quanto();
            if (quanto == null) {
                continue;
            }
            boolean underlying = model.assets().stream().map(Asset::factor).anyMatch(quanto.factor()::shares);
            if (!asset.factor().inverse().equals(quanto.pair()) && !(underlying && pairs > 0)) {
                correlation(asset.name(), quanto.pair(), underlying ? -1 : i);
            }
            if (!underlying && seen.add(quanto.pair())) {
                slope(Greek.Type.VEGA, Shift.absolute(Kind.VOL, quanto.pair(), VOL), "", null, -1);
            }
        }
    }

    private void correlation(String first, String second, int asset) {
        slope(
                Greek.Type.CORRELATION,
                new Shift(Kind.CORRELATION, first, second, CORRELATION, false),
                second,
                null,
                asset);
    }

    /** A central difference, or a one-sided one at the edge of what the market can be. */
    private void slope(Greek.Type type, Shift shift, String factor2, @Nullable Time time, int asset) {
        List<Shift> up = possible(shift, asset);
        List<Shift> down = possible(shift.times(-1), asset);
        if (up.isEmpty() && down.isEmpty()) {
            remarks.add("no " + Words.lower(type) + " Greek for " + shift.name()
                    + (factor2.isEmpty() ? "" : " and " + factor2) + ": a bump either way is impossible");
            return;
        }
        double weight = 1 / (shift.size() * (up.size() + down.size()));
        slopes.add(new Stencil(
                type,
                shift.name(),
                factor2,
                time,
                asset,
                List.of(new Stencil.Leg(weight, up, 0), new Stencil.Leg(-weight, down, 0))));
    }

    /** The shift, or nothing. */
    private List<Shift> possible(Shift shift, int asset) {
        try {
            Model shifted = (asset < 0 ? model : model.alone(asset)).shifted(shift);
            if (model.needsSteps()) {
                shifted.requireSound(horizon);
            }
            return shifted.joint().repairedFrom() == 0 || shift.kind() != Kind.CORRELATION ? List.of(shift) : List.of();
        } catch (Refusal impossible) {
            return List.of();
        }
    }
}
