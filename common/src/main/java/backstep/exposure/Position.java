package backstep.exposure;

import backstep.engine.solver.Problem;

/** So much of a trade that has a price, with what was learnt of its future. */
public record Position(double quantity, Problem problem, FutureValues future) {}
