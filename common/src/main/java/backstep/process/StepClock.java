package backstep.process;

/** A power of time, in which automatic steps are even. */
public enum StepClock {
    /** A skew is steepest at the start. */
    LOCAL(0.5),
    /** A leverage function is flatter than its local volatility, and the variance's own bias is the same at all times. */
    STOCHASTIC(0.75),
    /** What long steps miss of the assets' dependence falls quickly with time. */
    DEPENDENCE(1 / 3.0);

    private final double power;

    StepClock(double power) {
        this.power = power;
    }

    public static StepClock of(Model model) {
        return model.isStochastic() ? STOCHASTIC : LOCAL;
    }

    public double at(double time) {
        return this == LOCAL ? Math.sqrt(time) : StrictMath.pow(time + start(), power);
    }

    public double time(double reading) {
        return this == LOCAL ? reading * reading : StrictMath.pow(reading, 1 / power) - start();
    }

    private double start() {
        return this == DEPENDENCE ? LongStepBias.EARLY : 0;
    }
}
