package backstep.math.kernel;

/**
 * The operations in which a contract states its cash. The same statement then runs on rows of paths, and in double on
 * the one path that is known: the past. The output comes first, and may be one of the inputs.
 *
 * @param <R> holds one number for each path
 */
public interface Arithmetic<R> {
    R constant(double value);

    void fill(R out, double value);

    void copy(R out, R x);

    /** out = a x + b. */
    void affine(R out, double a, R x, double b);

    /** out = a x + b y. */
    void combine(R out, double a, R x, double b, R y);

    void mul(R out, R x, R y);

    /** out = x y + z. */
    void mulAdd(R out, R x, R y, R z);

    void max(R out, R x, R y);

    void clamp(R out, R x, double low, double high);

    /** out = 1 where x is at or above the level, else 0. */
    void atLeast(R out, R x, double level);
}
