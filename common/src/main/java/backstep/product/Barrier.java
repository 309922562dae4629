package backstep.product;

/**
 * A place where a contract's value jumps or bends with the spots. It only guides the choice of time steps.
 *
 * @param levels by asset, in money
 * @param jump as a fraction of the scale
 * @param kink the change in the value's slope, as a fraction of the scale for each level's worth of spot
 */
public record Barrier(double time, double[] levels, double jump, double kink) {}
