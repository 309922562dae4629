package backstep.engine.solver;

import java.io.Serializable;

/** A point on the training curve: a batch's loss and mean value, in the contract's unit. */
public record TrainingPoint(int iteration, double loss, double value) implements Serializable {}
