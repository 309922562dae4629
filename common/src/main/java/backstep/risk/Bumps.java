package backstep.risk;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.market.Dividend;
import backstep.market.Kind;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses a trade's stencils. Spot bumps follow the deviation to the first date, which sets how fast a price bends. */
final class Bumps {
    private static final double VOL = 0.002;
    private static final double RATE = 0.001;
    private static final double CORRELATION = 0.005;
    private static final int ROUTINE_EVENTS = 16;

    final List<Stencil> stencils = new ArrayList<>();
    final List<String> remarks = new ArrayList<>();
    /** Time passes by squeezing the steps before this. */
    final double squeezedUntil;

    private final Model model;
    private final double horizon;
    private final double firstDate;
    /** How much smaller than the widest a delta's bump may be before the method's noise shows. */
    private final double narrowing;

    Bumps(Problem problem, Method method, boolean pathwise) {
        model = problem.model();
        horizon = problem.contract().horizon();
        double nextDate = problem.contract().nextDate(0);
        // Under American exercise or a daily barrier, the price can bend sharply long before the next date.
        firstDate = problem.contract().events().stream()
                .limit(1)
                .mapToDouble(event -> ROUTINE_EVENTS * event.years())
                .reduce(nextDate, Math::min);
        narrowing = method == Method.ANALYTIC ? 100 : pathwise || model.size() == 1 ? 2 : 1;
        squeezedUntil = model.assets().stream()
                .flatMap(asset -> asset.dividends().stream())
                .mapToDouble(Dividend::time)
                .reduce(model.knots().reduce(nextDate, Math::min), Math::min);
        List<Asset> assets = model.assets();
        for (int i = 0; i < assets.size(); i++) {
            spot(i, pathwise);
            slope(Greek.Type.VEGA, Shift.absolute(Kind.VOL, assets.get(i).name(), VOL), "", i);
            slope(
                    Greek.Type.DIVIDEND,
                    Shift.absolute(Kind.DIVIDEND_YIELD, assets.get(i).name(), RATE),
                    "",
                    i);
        }
        Stream.concat(Stream.of(model.currency()), assets.stream().map(Asset::currency))
                .distinct()
                .forEach(currency -> slope(Greek.Type.RHO, Shift.absolute(Kind.RATE, currency, RATE), "", -1));
        quantos();
        if (assets.size() > 1) {
            correlation(Shift.ALL, Shift.ALL, -1);
        }
        for (int i = 0;
                i < assets.size() && assets.size() <= problem.settings().risk().correlationPairs();
                i++) {
            for (int j = i + 1; j < assets.size(); j++) {
                correlation(assets.get(i).name(), assets.get(j).name(), -1);
            }
        }
        double passed = (squeezedUntil > 0 ? squeezedUntil : 1 / Time.DAYS_A_YEAR) / 200;
        stencils.add(new Stencil(
                Greek.Type.THETA,
                "",
                "",
                List.of(
                        new Stencil.Leg(1 / passed, null, -1, passed, false),
                        new Stencil.Leg(-1 / passed, null, -1, 0, false))));
    }

    /** The width of the ramps that stand in for barriers. */
    double smoothing() {
        return IntStream.range(0, model.size())
                .mapToDouble(this::relativeBump)
                .min()
                .orElseThrow();
    }

    private double relativeBump(int asset) {
        return Math.max(
                0.002,
                Math.min(0.04, 0.125 * Model.deviation(model.assets().get(asset).variance(), 0, firstDate)));
    }

    /**
     * On paths, gamma is the difference of two deltas that each follow their own decisions. With the decisions frozen it
     * would miss the paths that cross the exercise boundary, where the delta jumps.
     */
    private void spot(int asset, boolean pathwise) {
        String name = model.assets().get(asset).name();
        double wide = relativeBump(asset) * model.assets().get(asset).spot();
        double narrow = wide / narrowing;
        Shift unit = Shift.absolute(Kind.SPOT, name, 1);
        slope(Greek.Type.DELTA, unit.times(narrow), "", asset);
        double weight = pathwise ? 1 / (narrow / 4 * (2 * wide + narrow / 4)) : 1 / (narrow * narrow);
        List<Stencil.Leg> legs = pathwise
                ? List.of(
                        new Stencil.Leg(-weight, unit.times(wide), asset, 0, true),
                        new Stencil.Leg(weight, unit.times(wide + narrow / 4), asset, 0, false),
                        new Stencil.Leg(-weight, unit.times(-wide), asset, 0, true),
                        new Stencil.Leg(weight, unit.times(-wide - narrow / 4), asset, 0, false))
                : List.of(
                        leg(weight, unit.times(narrow), asset),
                        leg(-2 * weight, null, -1),
                        leg(weight, unit.times(-narrow), asset));
        stencils.add(new Stencil(Greek.Type.GAMMA, name, "", legs));
    }

    private void quantos() {
        Set<String> pairs = new HashSet<>();
        for (int i = 0; i < model.size(); i++) {
            Asset.Quanto quanto = model.assets().get(i).quanto();
            if (quanto != null) {
                correlation(model.assets().get(i).name(), quanto.pair(), i);
                if (pairs.add(quanto.pair())) {
                    slope(Greek.Type.VEGA, Shift.absolute(Kind.VOL, quanto.pair(), VOL), "", -1);
                }
            }
        }
    }

    private void correlation(String first, String second, int asset) {
        slope(Greek.Type.CORRELATION, new Shift(Kind.CORRELATION, first, second, CORRELATION, false), second, asset);
    }

    /** A central difference, or a one-sided one at the edge of what the market can be. */
    private void slope(Greek.Type type, Shift shift, String factor2, int asset) {
        Shift up = isPossible(shift) ? shift : null;
        Shift down = isPossible(shift.times(-1)) ? shift.times(-1) : null;
        if (up == null && down == null) {
            remarks.add("no " + Words.lower(type) + " Greek for " + shift.name() + " and " + factor2
                    + ": a bump either way is impossible");
            return;
        }
        double weight = 1 / (shift.size() * (up == null || down == null ? 1 : 2));
        stencils.add(
                new Stencil(type, shift.name(), factor2, List.of(leg(weight, up, asset), leg(-weight, down, asset))));
    }

    private boolean isPossible(Shift shift) {
        try {
            Model shifted = model.shifted(shift);
            if (model.needsSteps()) {
                shifted.requireSound(horizon);
            }
            return shifted.correlation().repairedFrom() == 0 || shift.kind() != Kind.CORRELATION;
        } catch (Refusal impossible) {
            return false;
        }
    }

    private static Stencil.Leg leg(double weight, @Nullable Shift shift, int asset) {
        return new Stencil.Leg(weight, shift, shift == null ? -1 : asset, 0, false);
    }
}
