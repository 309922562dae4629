package backstep.exposure;

import static java.util.Objects.requireNonNull;

import backstep.engine.approximation.ValueTerms;
import backstep.engine.approximation.ValueVariables;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.solver.Problem;
import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.sampling.Sampling;
import backstep.product.Contract;
import backstep.product.Coupon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One trade's values on its set's paths, in the reporting currency and discounted to today. It serves one thread. */
final class TradeValues {
    /** By date. The first is by the regression. The second has the same conditional mean, whatever the regression's error. */
    final float[][] fitted;

    final float[][] realised;

    /** By date: what the first gains under a rival exercise rule. There are no rows without one. */
    final float[][] rivalled;

    private final Kernels k;
    private final Position position;
    private final SetPaths paths;
    private final double[] dates;
    private final double size;
    private final double[] certain;
    private final @Nullable Live live;
    private final @Nullable SwapValues swap;
    private final EnteredSwaps entered;
    private final float[] growth = Rows.row();
    private final float[] atEnd = Rows.row();
    private final float[] scratch = Rows.row();

    /** The part of a trade that has events to come. {@code going} is by date: the fitted value of going on, were the path alive. */
    private record Live(
            FutureRun run,
            SharedMotion motion,
            ValueVariables variables,
            ValueTerms terms,
            List<ValueFit> fits,
            float[][] going,
            double floor) {}

    /** With no hedge, only {@link #fitted} is of use. */
    TradeValues(Position position, SetPaths paths, double[] dates, boolean hedged) {
        this.position = position;
        this.paths = paths;
        this.dates = dates;
        Problem problem = position.problem();
        k = problem.settings().engine().kernels();
        double rate = position.quantity()
                * requireNonNull(paths.market.conversions().get(problem.model().currency()))
                        .rate();
        size = rate * problem.contract().unit();
        certain = Arrays.stream(dates)
                .map(date -> position.future().certain().stream()
                        .filter(due -> due.time() >= date - Time.SAME)
                        .mapToDouble(due -> rate * due.presentValue())
                        .sum())
                .toArray();
        FutureValues.Learnt learnt = position.future().learnt();
        live = learnt == null ? null : live(problem, learnt, hedged);
        List<Coupon> coupons = position.future().coupons();
        swap = coupons.isEmpty() ? null : new SwapValues(coupons, problem.model(), dates, paths, k);
        entered =
                new EnteredSwaps(problem.contract(), problem.model(), learnt == null ? new double[0] : dates, paths, k);
        fitted = Rows.matrix(dates.length);
        realised = Rows.matrix(dates.length);
        rivalled = Rows.matrix(live == null ? 0 : live.run().rivalAlive.length);
    }

    private Live live(Problem problem, FutureValues.Learnt learnt, boolean hedged) {
        Contract contract = problem.contract();
        Policy policy = learnt.on(problem, ExposureGrid.of(problem, dates, paths.times));
        FutureRun run = hedged
                ? new FutureRun(policy, learnt.rival(), dates)
                : new FutureRun(policy.with((Hedge) null), null, dates);
        ValueVariables variables = ValueVariables.of(contract, problem.model(), FutureRun.live(contract, dates), k);
        return new Live(
                run,
                new SharedMotion(policy.simulation(), paths, k),
                variables,
                new ValueTerms(variables, k),
                learnt.fits(),
                Rows.matrix(run.liveDates()),
                contract.today(problem.model()).floor() >= 0 ? 0 : -Float.MAX_VALUE);
    }

    /** Follows the block that the set's paths have drawn. {@code atDate} sees the trade's own paths on each date before its last event. */
    void simulate(int block, ObjIntConsumer<ForwardPass> atDate) {
        String currency = position.problem().model().currency();
        Live own = live;
        if (own != null) {
            own.run().simulate(own.motion(), block, date -> {
                estimate(own, date);
                atDate.accept(own.run().forward, date);
            });
            paths.growth(atEnd, currency, position.problem().contract().horizon());
        }
        for (int date = 0; date < dates.length; date++) {
            float[] value = fitted[date];
            paths.growth(growth, currency, dates[date]);
            Rows.fill(value, 0);
            Rows.fill(realised[date], 0);
            if (own != null && date < own.going().length) {
                FutureRun run = own.run();
                k.mul(value, own.going()[date], run.alive[date]);
                // Later cash is converted at later rates. Only the fit's miss need be, which leaves far less noise.
                k.combine(scratch, size, run.later[date], -size, value);
                k.mul(realised[date], scratch, atEnd);
            }
            if (own != null) {
                k.combine(value, size, value, size, own.run().unpaid[date]);
                entered.add(value, size, date, own.run().entered);
                if (date < rivalled.length) {
                    k.combine(rivalled[date], size, own.run().rivalAlive[date], -size, own.run().alive[date]);
                    k.combine(scratch, 1, own.going()[date], -1, entered.latest);
                    k.mul(scratch, scratch, rivalled[date]);
                    k.mul(rivalled[date], scratch, growth);
                }
            }
            if (swap != null) {
                swap.value(scratch, date);
                k.combine(value, 1, value, size, scratch);
            }
            k.affine(value, 1, value, certain[date]);
            k.mul(value, value, growth);
            k.combine(realised[date], 1, realised[date], 1, value);
        }
    }

    private void estimate(Live own, int date) {
        ForwardPass forward = own.run().forward;
        ValueFit fit = own.fits().get(date);
        float[] going = own.going()[date];
        float[][] terms = own.terms()
                .of(own.variables().at(date, forward.market.observed.spots(), forward.contract.seen), fit.spreads());
        k.linear(new float[][] {going}, new float[][] {fit.weights()}, terms, terms.length, false);
        k.clamp(going, going, own.floor(), Float.MAX_VALUE);
        k.mul(going, going, forward.market.observed.discount());
    }

    /** Simulates a block, and puts in {@link #realised} the mean of so many inner paths from each date. */
    void simulateNested(int block, int inner) {
        List<float[][]> snapshots = new ArrayList<>();
        simulate(
                block,
                (forward, date) -> snapshots.add(
                        Stream.of(forward.snapshot).map(float[]::clone).toArray(float[][]::new)));
        Live own = live;
        if (own == null) {
            return;
        }
        BrownianMotion motion = own.run()
                .forward
                .simulation
                .with(paths.market.noise().randomness())
                .motion("inner paths", Sampling.INDEPENDENT, k);
        for (int date = 0; date < snapshots.size(); date++) {
            k.affine(scratch, -size, own.going()[date], 0);
            for (int path = 0; path < inner; path++) {
                k.combine(
                        scratch,
                        1,
                        scratch,
                        size / inner,
                        own.run()
                                .resume(
                                        date,
                                        snapshots.get(date),
                                        motion,
                                        (block * dates.length + date) * inner + path));
            }
            paths.growth(growth, position.problem().model().currency(), dates[date]);
            k.mul(scratch, scratch, own.run().alive[date]);
            k.mulAdd(realised[date], scratch, growth, fitted[date]);
        }
    }
}
