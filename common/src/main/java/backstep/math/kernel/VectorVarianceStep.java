package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static backstep.math.kernel.Vectors.load;
import static java.util.Objects.requireNonNull;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;

/** {@link Kernels#varianceStep}, as {@link ScalarVarianceStep} defines it. Each loop is as long as the JIT will compile without boxing. */
final class VectorVarianceStep {
    private final VectorLocalStep tables;
    private final float[] ratio = Rows.row();
    private final float[] psi = Rows.row();
    private final float[] z = Rows.row();
    private final float[] apart = Rows.row();
    private final float[] leverage = Rows.row();
    private final float[] skew = Rows.row();
    private final float[] loading = Rows.row();
    private final float[] departure = Rows.row();
    private final float[] move = Rows.row();
    private final float[] normaliser = Rows.row();

    /** In the exponential branch: the logarithm of a, and then the exponential that is drawn. */
    private final float[] drawn = Rows.row();

    /** The arguments of the step in hand. */
    private float[] v = drawn;

    private float[] ownShock = drawn;
    private float[][] normals = new float[0][];

    private final Loop moments = this::moments;
    private final Loop share = this::share;
    private final Loop rotate = this::rotate;
    private final Loop lever = this::lever;
    private final Loop quadratic = this::quadratic;
    private final Loop martingale = terms -> martingale();
    private final Loop draw = terms -> draw();
    private final Loop exponential = this::exponential;
    private final Loop nextVariance = this::nextVariance;
    private final Loop independent = this::independent;

    /** Like a {@link RowLoop}, each is reached through one call site, so that none is inlined. */
    private interface Loop {
        void run(VarianceTerms terms);
    }

    VectorVarianceStep(VectorLocalStep tables) {
        this.tables = tables;
    }

    void step(float[] y, float[] variances, float[] ownShocks, float[][] shocks, VarianceTerms terms) {
        v = variances;
        ownShock = ownShocks;
        normals = shocks;
        call(moments, terms);
        call(share, terms);
        call(rotate, terms);
        VarianceTerms.Levered levered = terms.leverage();
        if (levered == null) {
            Rows.fill(leverage, 1);
            Rows.fill(skew, 0);
            Rows.fill(loading, terms.correlated() + terms.throughIntegral() / 2);
        } else {
            tables.lookUp(leverage, skew, loading, y, levered.table(), levered.excess());
            call(lever, terms);
        }
        call(quadratic, terms);
        call(martingale, terms);
        if (terms.mayBeExponential()) {
            RowLoop.LOG.call(drawn, drawn, drawn, drawn, LANES, 0);
            call(draw, terms);
            call(exponential, terms);
        }
        call(nextVariance, terms);
        call(independent, terms);
        RowLoop.LOG.call(normaliser, normaliser, normaliser, normaliser, LANES, 0);
        RowLoop.COMBINE.call(move, move, normaliser, move, 1, 0.5f);
        RowLoop.COMBINE.call(y, y, move, move, 1, 1);
    }

    private static void call(Loop loop, VarianceTerms terms) {
        loop.run(terms);
    }

    private void moments(VarianceTerms terms) {
        float meanSlope = terms.mean().slope();
        float meanConstant = terms.mean().constant();
        float spreadSlope = terms.spread().slope();
        float spreadConstant = terms.spread().constant();
        float square = terms.xi() * terms.xi();
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector variance = load(v, i);
            FloatVector inverse = all(1f).div(variance.fma(all(meanSlope), all(meanConstant)));
            FloatVector quotient =
                    variance.fma(all(spreadSlope), all(spreadConstant)).mul(inverse);
            FloatVector variation = quotient.mul(all(square)).mul(inverse);
            quotient.intoArray(ratio, i);
            variation.intoArray(psi, i);
            inverse.mul(all(meanConstant)).intoArray(z, i);
            variation.fma(all(0.5f), all(0.5f)).intoArray(drawn, i);
        }
    }

    /** Turns q, in the row of z, into the share of noise. */
    private void share(VarianceTerms terms) {
        float[] by = terms.noise();
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector variation = load(psi, i);
            FloatVector t = variation.div(variation.add(all(1f)));
            FloatVector q = load(z, i);
            FloatVector far = t.fma(all(by[2]), all(by[1]))
                    .fma(t, q.fma(all(by[3]), all(by[0])))
                    .mul(t);
            FloatVector near = q.fma(all(by[7]), all(by[6])).fma(q, t.fma(all(by[5]), all(by[4])));
            within(near.blend(far, variation.lt(all(VarianceTerms.SWITCH))), 0, 1)
                    .intoArray(z, i);
        }
    }

    private void rotate(VarianceTerms terms) {
        float[] own = normals[0];
        float[] variances = normals[1];
        float[] noise = normals[2];

        float rho = terms.rho();
        float rest = (float) Math.sqrt(terms.apart());
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector swapped = load(z, i);
            FloatVector mixed =
                    all(1f).sub(swapped).sqrt().fma(load(own, i), swapped.sqrt().mul(load(noise, i)));
            FloatVector other = load(variances, i);
            mixed.fma(all(rho), other.mul(all(rest))).intoArray(z, i);
            mixed.fma(all(rest), other.mul(all(-rho))).intoArray(apart, i);
        }
    }

    /** The excess comes in the row of the loading. */
    private void lever(VarianceTerms terms) {
        float inverseReference = requireNonNull(terms.leverage()).inverseReference();
        float integralSlope = terms.integral().slope();
        float integralConstant = terms.integral().constant();
        float correlated = terms.correlated();
        float skewed = 2 * terms.apart() * correlated;
        float through = terms.throughIntegral();
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector integral = load(v, i).fma(all(integralSlope), all(integralConstant));
            FloatVector above = within(integral.fma(all(inverseReference), all(-1f)), -1, VarianceTerms.FAR);
            FloatVector l = load(loading, i).fma(above, load(leverage, i));
            FloatVector g = load(skew, i);
            FloatVector slope = curvature(g.mul(integral)).fma(all(skewed), all(correlated));
            l.intoArray(leverage, i);
            l.fma(all(through / 2), slope).fma(l, g.mul(all(through))).intoArray(loading, i);
        }
    }

    private void quadratic(VarianceTerms terms) {
        float spreadSlope = terms.spread().slope();
        float spreadConstant = terms.spread().constant();
        float half = terms.xi() / 2;
        float squared = terms.correlated() * terms.correlated();
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector root =
                    atLeast(load(psi, i).fma(all(-0.5f), all(1f)), 0.25f).sqrt();
            FloatVector b = load(ratio, i).mul(all(half)).div(root.add(all(1f)));
            FloatVector spread = load(v, i).fma(all(spreadSlope), all(spreadConstant));
            FloatVector a = atLeast(b.mul(all(-2f)).fma(b, spread), 0).sqrt();
            FloatVector normal = load(z, i);
            b.fma(normal, a).fma(normal, b.neg()).intoArray(departure, i);
            FloatVector curved = load(skew, i).mul(all(squared)).mul(a);
            load(loading, i).fma(a, curved.mul(all(4f)).mul(b)).intoArray(move, i);
            load(loading, i).fma(b, curved.mul(a)).intoArray(normaliser, i);
        }
    }

    /** The coefficients of z and of its square come in the rows of the move and the normaliser. */
    private void martingale() {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector normal = load(z, i);
            FloatVector linear = load(move, i);
            FloatVector square = curvature(load(normaliser, i));
            FloatVector factor = square.fma(all(-2f), all(1f));
            factor.intoArray(normaliser, i);
            square.fma(normal, linear)
                    .fma(normal, linear.mul(linear).mul(all(-0.5f)).div(factor))
                    .intoArray(move, i);
        }
    }

    private void draw() {
        float[] by = Series.LOG_TAIL;
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector held = within(load(z, i), Series.LOG_TAIL_LOW, Series.LOG_TAIL_HIGH);
            FloatVector tail =
                    all(by[0]).fma(held, all(by[1])).fma(held, all(by[2])).fma(held, all(by[3]));
            tail = tail.fma(held, all(by[4])).fma(held, all(by[5])).fma(held, all(by[6]));
            tail = tail.fma(held, all(by[7]))
                    .fma(held, all(by[8]))
                    .fma(held, all(by[9]))
                    .fma(held, all(by[10]));
            atLeast(tail.sub(load(drawn, i)), 0).intoArray(drawn, i);
        }
    }

    private void exponential(VarianceTerms terms) {
        float meanSlope = terms.mean().slope();
        float meanConstant = terms.mean().constant();
        float inverseXi = 1 / terms.xi();
        float squared = 3 * terms.correlated() * terms.correlated();
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector variation = load(psi, i);
            VectorMask<Float> far = variation.lt(all(VarianceTerms.SWITCH));
            FloatVector a = variation.fma(all(0.5f), all(0.5f));
            FloatVector scaled =
                    load(v, i).fma(all(meanSlope), all(meanConstant)).mul(all(inverseXi));
            FloatVector size = a.mul(scaled);
            FloatVector standard = load(drawn, i);
            size.fma(standard, scaled.neg()).blend(load(departure, i), far).intoArray(departure, i);
            FloatVector slope = scaled.fma(all(-0.5f), size).fma(load(skew, i).mul(all(squared)), load(loading, i));
            FloatVector exponent = within(slope.mul(size), -100, VarianceTerms.MOST_EXPONENT);
            exponent.mul(standard).blend(load(move, i), far).intoArray(move, i);
            FloatVector rest = all(1f).sub(exponent).mul(a);
            FloatVector inverse = rest.div(rest.add(exponent));
            inverse.mul(inverse).blend(load(normaliser, i), far).intoArray(normaliser, i);
        }
    }

    /** Leaves the variance of the independent part in the row of psi. */
    private void nextVariance(VarianceTerms terms) {
        VarianceTerms.Line mean = terms.mean();
        VarianceTerms.Line spread = terms.spread();
        VarianceTerms.Line integral = terms.integral();
        float explained = -terms.correlated() * terms.correlated();
        float gained = terms.apart() * terms.weight() * terms.xi();
        float xi = terms.xi();
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector given = load(v, i);
            FloatVector e = load(departure, i);
            FloatVector left = given.fma(all(spread.slope()), all(spread.constant()))
                    .fma(all(explained), given.fma(all(integral.slope()), all(integral.constant())));
            atLeast(e.fma(all(gained), left), 0).intoArray(psi, i);
            atLeast(e.fma(all(xi), given.fma(all(mean.slope()), all(mean.constant()))), 0)
                    .intoArray(v, i);
        }
    }

    private void independent(VarianceTerms terms) {
        float twice = 2 * terms.correlated();
        float share = terms.apart();
        float rho = terms.rho();
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector variance = load(psi, i);
            FloatVector deviation = variance.sqrt();
            FloatVector e = load(departure, i);
            FloatVector g = load(skew, i);
            FloatVector normal = load(apart, i);
            FloatVector linear = g.mul(e).fma(all(twice), load(leverage, i)).mul(deviation);
            FloatVector square = curvature(g.mul(variance));
            FloatVector factor = square.fma(all(-2f), all(1f));
            load(move, i)
                    .add(square.fma(normal, linear)
                            .fma(normal, linear.mul(linear).mul(all(-0.5f)).div(factor)))
                    .intoArray(move, i);
            load(normaliser, i).mul(factor).intoArray(normaliser, i);
            e.fma(all(share), deviation.mul(normal).mul(all(-rho))).intoArray(ownShock, i);
        }
    }

    private static FloatVector curvature(FloatVector x) {
        return within(x, -VarianceTerms.MOST_CURVATURE, VarianceTerms.MOST_CURVATURE);
    }

    private static FloatVector within(FloatVector x, float low, float high) {
        return x.blend(all(low), x.lt(all(low))).blend(all(high), all(high).lt(x));
    }

    private static FloatVector atLeast(FloatVector x, float low) {
        return x.blend(all(low), x.lt(all(low)));
    }
}
