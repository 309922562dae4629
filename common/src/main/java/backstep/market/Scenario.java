package backstep.market;

import java.io.Serializable;
import java.util.List;

/** Shifts that apply together, in order. */
public record Scenario(String name, List<Shift> shifts) implements Serializable {}
