package backstep.engine.approximation;

/**
 * What was new over a hedge's period, by asset. Given the period's start, each row has a mean of exactly zero.
 *
 * @param shocks the Brownian motion's increment, as a standard normal
 * @param excessReturns the spot's relative departure from its expected value
 * @param variances what the variance's own motion added to it, over its usual value; no rows unless variances are stochastic
 * @param rates as the shocks, for each factor of a moving rate and last for its path within the steps; no rows unless it moves
 */
public record Innovations(float[][] shocks, float[][] excessReturns, float[][] variances, float[][] rates) {}
