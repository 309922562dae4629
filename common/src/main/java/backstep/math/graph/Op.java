package backstep.math.graph;

/** What a node does with its operands x, y and z and its constants a and b. */
public enum Op {
    /** a. */
    CONSTANT,
    /** The row whose number is a. */
    INPUT,
    /** a x + b. */
    AFFINE,
    /** a x + b y. */
    COMBINE,
    MUL,
    DIV,
    MIN,
    MAX,
    /** x held within [a, b]. */
    CLAMP,
    /** y where x is 1 and z where it is 0, and linear between. */
    MIX,
    /** 1 where x is at or above y, else 0. Greeks put a ramp in its place. */
    AT_LEAST,
    /** 1 where x is above 0, else 0, and never a ramp. */
    POSITIVE,
    EXP,
    LOG,
    SQRT,
    /** a N(x) + b, for the standard normal distribution N. */
    DISTRIBUTION,
    /** About the slope of ln y in x, where y is the distribution of x with the floor b. */
    HAZARD,
    /** The deviation of a sum of correlated standard normals, whose weights are the operands. */
    NORM,
    /** x, which must be within [a, b] wherever y is positive. */
    GUARD,
    /** x, with stated derivatives: the later operands are pairs of a node and the slope in it. */
    SLOPED
}
