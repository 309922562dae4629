package backstep.risk;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Policy;
import backstep.engine.solver.Problem;
import backstep.engine.solver.TimeSteps;
import backstep.math.noise.Noise;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Measure;
import backstep.math.sampling.Sample;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Measures, on a few of a sample's paths, the biases of its Greeks that its spread does not show. */
final class BiasProbes {
    /** Of the sample's paths. */
    private static final double SHARE = 0.1;

    /** A change of the steps is noisy, so it takes so many paths where the sample's budget has room for them. */
    private static final double FOR_STEPS = 65_536;

    /** Halving the steps takes away three quarters of their bias. */
    private static final double STEPS = 4 / 3.0;

    /** Of a Greek: the usual size of that bias. */
    private static final double HIDDEN_IN_SLOPE = 0.0025;

    private static final double HIDDEN_IN_GAMMA = 0.015;

    /** Likewise of what long steps leave. It is too small for a probe to see. */
    private static final double LONG_STEPS = 0.001;

    /** Likewise of what floats leave on exact steps, where an integrated barrier may have no noise at all. */
    private static final double ROUNDING = 1e-5;

    private static final Set<Greek.Type> BUCKETS =
            EnumSet.of(Greek.Type.VEGA_BUCKET, Greek.Type.SKEW, Greek.Type.RHO_BUCKET, Greek.Type.CREDIT);

    private final Policy policy;

    /** With each step split in two. */
    private final Policy finer;

    private final Workers workers;

    /** Whether short steps may bias a price by more than half the tolerance. */
    private final boolean coarse;

    private final boolean tabulated;

    BiasProbes(Problem problem, Policy policy, Workers workers) {
        this.policy = policy;
        this.workers = workers;
        tabulated = policy.simulation().grid().market().isMostlyLong();
        finer = policy.on(policy.simulation().grid().halved());
        coarse = new TimeSteps(problem).shortBias(policy.simulation().grid()) > problem.tolerance() / 2;
    }

    /**
     * A Greek feels the rule's error at the first order, by as much as it changes under the rules of half of the fitting paths. What extrapolation
     * leaves of the ramps' bias grows at least eightfold when they are twice as wide. Buckets take the steps' bias from the parallel Greek that they add up to.
     */
    List<Estimate> firstDerivatives(FirstDerivatives own, Sample sample, double affordable, List<ExerciseRule> rivals) {
        Sensitivities plan = own.plan();
        Noise noise = coarse ? halved(own.noise()) : own.noise();
        List<Measure> variants = new ArrayList<>(List.of(new FirstDerivatives(policy, plan, noise, 1)));
        Policy detailed = policy.with(policy.simulation().detailed());
        rivals.stream()
                .skip(1)
                .forEach(rival -> variants.add(new FirstDerivatives(detailed.with(rival), plan, noise, 1)));
        int rules = variants.size() - 1;
        if (policy.simulation().contract().jumps()) {
            variants.add(new FirstDerivatives(policy, plan, noise, 2));
        }
        int onOwnSteps = variants.size();
        int parallel = coarse
                ? (int) plan.stencils.stream()
                        .takeWhile(stencil -> !BUCKETS.contains(stencil.type()))
                        .count()
                : 0;
        if (coarse) {
            variants.add(new FirstDerivatives(finer, plan.on(finer.simulation(), parallel), noise, 1));
        }
        Sample probe = variants.size() == 1 ? sample : probe(new Joined(variants), sample, coarse ? affordable : 0);
        return IntStream.range(0, plan.stencils.size())
                .mapToObj(i -> {
                    Estimate slope = sample.mean(i)
                            .allowingFor(Math.max(tabulated ? LONG_STEPS : ROUNDING, sample.grain())
                                    * Math.abs(sample.mean(i).value()));
                    for (int variant = 1; variant < onOwnSteps; variant++) {
                        Estimate change = less(probe, i, variant * own.size() + i);
                        slope = variant > rules
                                ? corrected(slope, change.times(1 / 7.0))
                                : slope.allowingFor(Math.sqrt(change.squaredBeyondNoise() / rules));
                    }
                    return i < parallel
                            ? correctedIfSeen(
                                    slope,
                                    less(probe, onOwnSteps * own.size() + i, i).times(STEPS),
                                    HIDDEN_IN_SLOPE)
                            : slope;
                })
                .toList();
    }

    /** The bias of the bumps and the ramps is of the second order, and {@code wider} has both twice as wide. */
    List<Estimate> gammas(Gammas own, Noise noise, Sample sample, double affordable, Gammas wider) {
        Sample wide = probe(wider, sample, 0);
        Sample steps = coarse
                ? probe(
                        new Joined(List.of(own.on(policy, halved(noise)), own.on(finer, halved(noise)))),
                        sample,
                        affordable)
                : sample;
        return IntStream.range(0, own.size())
                .mapToObj(i -> {
                    Estimate gamma = corrected(
                            sample.mean(i), sample.mean(i).minus(wide.mean(i)).times(1 / 3.0));
                    return coarse
                            ? correctedIfSeen(
                                    gamma, less(steps, own.size() + i, i).times(STEPS), HIDDEN_IN_GAMMA)
                            : gamma;
                })
                .toList();
    }

    private Sample probe(Measure measure, Sample sample, double affordable) {
        double paths = Math.max(SHARE * (double) sample.paths(), Math.min(SHARE * affordable, FOR_STEPS));
        return Sample.of(measure, Sampling.SOBOL.atLeast(paths), workers);
    }

    /** A noise that the halved steps can share. */
    private Noise halved(Noise noise) {
        return finer.simulation().noise(noise.purpose(), Sampling.SOBOL);
    }

    private static Estimate less(Sample probe, int first, int second) {
        return probe.estimate(means -> means.applyAsDouble(first) - means.applyAsDouble(second));
    }

    /** With an estimated bias taken out. Half of that change counts as error. */
    private static Estimate corrected(Estimate narrow, Estimate change) {
        // Where noise hides the bias, taking it out would only add that noise.
        double share = change.value() == 0 ? 0 : change.squaredBeyondNoise() / (change.value() * change.value());
        return narrow.plus(share * change.value())
                .allowingFor(StrictMath.hypot(change.error(), share * change.value() / 2));
    }

    /** A change that its noise hides may still be as large as that noise. But at a barrier the noise is far above any such bias, so only so much of it counts. */
    private static Estimate correctedIfSeen(Estimate narrow, Estimate change, double most) {
        return Math.abs(change.value()) > 2 * change.error()
                ? corrected(narrow, change)
                : narrow.allowingFor(Math.min(change.error(), most * Math.abs(narrow.value())));
    }

    /** Several measures, one after another, on the same blocks. */
    private record Joined(List<Measure> parts) implements Measure {
        @Override
        public int size() {
            return parts.stream().mapToInt(Measure::size).sum();
        }

        @Override
        public Tally open() {
            List<Tally> tallies = parts.stream().map(Measure::open).toList();
            double[][] own = parts.stream().map(part -> new double[part.size()]).toArray(double[][]::new);
            return new Tally() {
                @Override
                public void add(int block, float[] live, double[] sums) {
                    IntStream.range(0, own.length).forEach(i -> tallies.get(i).add(block, live, own[i]));
                }

                @Override
                public void flush(double[] sums) {
                    for (int i = 0, at = 0; i < own.length; at += own[i++].length) {
                        tallies.get(i).flush(own[i]);
                        System.arraycopy(own[i], 0, sums, at, own[i].length);
                        Arrays.fill(own[i], 0);
                    }
                }
            };
        }
    }
}
