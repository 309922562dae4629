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

    /** Abramowitz and Stegun, formula 26.2.19: the tail is half of (1 + these times the powers of x) to the power -16. */
    static final float[] POWER_TAIL =
            floats(0.0498673470, 0.0211410061, 0.0032776263, 0.0000380036, 0.0000488906, 0.0000053830);

    /** The tail is negligible from here on, and the sixteenth power is still finite. */
    static final float POWER_TAIL_END = 8f;

    /** Takes 31 bits to (0, 1]. */
    static final float UNIFORM = 0x1p-31f;
    /** Takes a signed word to an angle within a quarter turn of zero. */
    static final float ANGLE = (float) (Math.PI * 0x1p-32);

    /** Giles's (2010) inverse error function, highest power first: in w - 2.5 for w under 5, and else in sqrt(w) - 3. */
    static final float[] INVERSE_CENTRE = floats(
            2.81022636e-08,
            3.43273939e-07,
            -3.5233877e-06,
            -4.39150654e-06,
            0.00021858087,
            -0.00125372503,
            -0.00417768164,
            0.246640727,
            1.50140941);

    static final float[] INVERSE_TAIL = floats(
            -0.000200214257,
            0.000100950558,
            0.00134934322,
            -0.00367342844,
            0.00573950773,
            -0.0076224613,
            0.00943887047,
            1.00167406,
            2.83297682);

    /** Minus the logarithm of the normal's upper tail, highest power first. It is within 5e-7 from the first of these ends up to 3. */
    static final float[] LOG_TAIL = floats(
            2.05460697e-08,
            -6.17933743e-07,
            7.93374796e-06,
            -5.54516773e-05,
            0.000204098291,
            -2.47555157e-05,
            -0.00478198793,
            0.0363281476,
            0.318311122,
            0.797885764,
            0.693147106);

    static final float LOG_TAIL_LOW = -0.85f;
    static final float LOG_TAIL_HIGH = 6.5f;

    static final float ROOT_TWO = (float) Math.sqrt(2);

    static final float LAST_NODE = Kernels.TABLE_NODES - 1;

    private Series() {}

    private static float[] floats(double... values) {
        float[] rounded = new float[values.length];
        for (int i = 0; i < values.length; i++) {
            rounded[i] = (float) values[i];
        }
        return rounded;
    }
}
