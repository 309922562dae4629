package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static backstep.math.kernel.Vectors.load;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;

/**
 * The lane-by-lane vector loops. All are reached through one call site, which the JIT cannot inline. Inlined, a few of
 * them would spend a caller's inlining budget, and the rest would box their vectors for ever. The other vector
 * methods are too long to be inlined.
 */
enum RowLoop {
    AFFINE((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            load(x, i).fma(all(a), all(b)).intoArray(out, i);
        }
    }),
    COMBINE((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            load(y, i).fma(all(b), load(x, i).mul(all(a))).intoArray(out, i);
        }
    }),
    MUL((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            load(x, i).mul(load(y, i)).intoArray(out, i);
        }
    }),
    MUL_ADD((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            load(x, i).fma(load(y, i), load(z, i)).intoArray(out, i);
        }
    }),
    DIV((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            load(x, i).div(load(y, i)).intoArray(out, i);
        }
    }),

    MAX((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector first = load(x, i);
            FloatVector second = load(y, i);
            first.blend(second, first.lt(second)).intoArray(out, i);
        }
    }),
    MIN((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector first = load(x, i);
            FloatVector second = load(y, i);
            first.blend(second, second.lt(first)).intoArray(out, i);
        }
    }),
    CLAMP((out, x, y, z, low, high) -> {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector given = load(x, i);
            given.blend(all(low), given.lt(all(low)))
                    .blend(all(high), all(high).lt(given))
                    .intoArray(out, i);
        }
    }),
    AT_LEAST((out, x, y, z, level, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            all(0f).blend(all(1f), load(x, i).compare(VectorOperators.GE, all(level)))
                    .intoArray(out, i);
        }
    }),
    MIX((out, x, y, weight, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector w = load(weight, i);
            w.fma(load(x, i), all(1f).sub(w).mul(load(y, i))).intoArray(out, i);
        }
    }),
    /** Leaves the fractions of two positions in their rows. */
    CELL((out, row, column, z, width, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector across =
                    load(row, i).sub(all(0.5f)).add(all(Series.ROUNDER)).sub(all(Series.ROUNDER));
            FloatVector along = load(column, i).sub(all(0.5f)).add(all(Series.ROUNDER));
            load(row, i).sub(across).intoArray(row, i);
            load(column, i).sub(along.sub(all(Series.ROUNDER))).intoArray(column, i);
            across.fma(all(width), along).intoArray(out, i);
        }
    }),
    BETWEEN((out, x, y, fraction, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector from = load(x, i);
            load(fraction, i).fma(load(y, i).sub(from), from).intoArray(out, i);
        }
    }),
    /** As integers, negative floats are below zero, and an integer maximum is a single instruction. */
    RECTIFY((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            load(x, i).reinterpretAsInts().max(0).reinterpretAsFloats().intoArray(out, i);
        }
    }),
    HAZARD((out, x, chances, z, floor, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector square = load(x, i).mul(load(x, i));
            FloatVector chance = load(chances, i);
            all(1f).sub(chance)
                    .mul(chance.sub(all(floor)))
                    .div(chance)
                    .mul(all(16f).blend(square, square.lt(all(16f))).fma(all(0.212f), all(1.612f)))
                    .intoArray(out, i);
        }
    }),
    SQRT((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            load(x, i).sqrt().intoArray(out, i);
        }
    }),
    SCREEN((out, x, watched, total, low, high) -> {
        FloatVector standIn = all(Math.max(low, 0));
        FloatVector replaced = all(0f);
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector given = load(x, i);
            FloatVector kept = standIn.blend(given, given.compare(VectorOperators.GE, all(low)))
                    .blend(standIn, all(high).lt(given));
            replaced = replaced.add(load(watched, i).blend(all(0f), kept.eq(given)));
            kept.intoArray(out, i);
        }
        total[0] = replaced.reduceLanes(VectorOperators.ADD);
    }),
    GATE((out, x, activation, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            all(0f).blend(load(x, i), all(0f).lt(load(activation, i))).intoArray(out, i);
        }
    }),

    HALF_SQUARE((out, x, y, z, a, b) -> {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector given = load(x, i);
            given.mul(given).mul(all(-0.5f)).intoArray(out, i);
        }
    }),
    EXP((out, x, y, z, a, b) -> VectorFunctions.exp(out, x)),
    LOG((out, x, y, z, count, b) -> VectorFunctions.log(out, x, (int) count)),
    TAILS((out, x, density, z, a, b) -> VectorFunctions.tails(out, density, x)),
    LOCAL_MOVE((y, linear, quadratic, z, a, b) -> VectorFunctions.localMove(y, linear, quadratic, z)),
    INVERSE_CENTRE((out, x, y, z, a, b) -> VectorFunctions.inverseCentre(out, x)),
    INVERSE_TAIL((out, centres, factors, z, a, b) -> VectorFunctions.inverseTail(out, centres, factors)),
    DISTRIBUTION((out, x, y, z, a, b) -> VectorFunctions.distribution(out, a, x, b)),
    BOX_MULLER((out, x, y, z, a, b) -> VectorFunctions.boxMuller(out));

    @SuppressWarnings("ImmutableEnumChecker") // The loops have no state.
    private final Body body;

    RowLoop(Body body) {
        this.body = body;
    }

    void call(float[] out, float[] x, float[] y) {
        call(out, x, y, y, 0, 0);
    }

    void call(float[] out, float[] x, float[] y, float[] z, float a, float b) {
        body.run(out, x, y, z, a, b);
    }

    private interface Body {
        void run(float[] out, float[] x, float[] y, float[] z, float a, float b);
    }
}
