package backstep.job.output;

/** A row of {@code parameters/}. */
public record ParameterRow(String name, String parameter, double value, boolean fitted) {}
