package backstep.math.kernel;

/** The constants of the polynomials that both engines evaluate. Library functions vary with the JIT's stage. */
final class Series {
    static final float EXP_LOW = -40f;
    static final float EXP_HIGH = 80f;
    static final float LOG2_E = (float) 1.4426950408889634;
    /** Adding 1.5 x 2^23 leaves the nearest integer in a float's low bits. */
    static final float ROUNDER = 12_582_912f;
    /** ln 2 in two parts, the first exact when multiplied by a small integer. */
    static final float LN2_HIGH = 355f / 512;

    static final float LN2_LOW = (float) (0.6931471805599453 - LN2_HIGH);
    static final float LN2 = (float) 0.6931471805599453;
    /** The bits of the root of one half: mantissas are centred on 1 before the series in (m - 1) / (m + 1). */
    static final int ROOT_HALF_BITS = 0x3f3504f3;

    static final float DENSITY_AT_ZERO = (float) 0.3989422804014327;
    /** Abramowitz and Stegun, formula 26.2.17. */
    static final float TAIL_P = (float) 0.2316419;

    static final float TAIL_1 = (float) 0.319381530;
    static final float TAIL_2 = (float) -0.356563782;
    static final float TAIL_3 = (float) 1.781477937;
    static final float TAIL_4 = (float) -1.821255978;
    static final float TAIL_5 = (float) 1.330274429;

    /** Takes 31 bits to (0, 1]. */
    static final float UNIFORM = 0x1p-31f;
    /** Takes a signed word to an angle within a quarter turn of zero. */
    static final float ANGLE = (float) (Math.PI * 0x1p-32);

    private Series() {}
}
