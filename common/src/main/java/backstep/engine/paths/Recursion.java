package backstep.engine.paths;

/** Turns a tape into each path's estimate of today's value of going on. */
public sealed interface Recursion permits BackwardRecursion, ForwardRecursion {
    void values(Tape tape, float[] out);

    /** What training should bring every path's value to, given the batch's mean and Adam's current rate. */
    double target(double mean, double rate);

    static Recursion of(Policy policy, ForwardPass forward) {
        Double start = policy.forwardStart();
        return start == null ? new BackwardRecursion(forward) : new ForwardRecursion(forward, start);
    }
}
