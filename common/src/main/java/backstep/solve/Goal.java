package backstep.solve;

import java.io.Serializable;

/** The price that one number of each trade is to be chosen for. */
public record Goal(String column, double target) implements Serializable {}
