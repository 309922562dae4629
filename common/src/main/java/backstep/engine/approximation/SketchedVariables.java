package backstep.engine.approximation;

import backstep.math.graph.Machine;
import backstep.math.graph.Program;
import backstep.math.kernel.Kernels;
import java.util.Arrays;
import java.util.List;

/** Those of a rule in the general approximation: the sketched value, the spots of a few assets, the state and the chances of its bends. */
final class SketchedVariables implements ValueVariables {
    private static final int SPLINED_SPOTS = 3;

    private final Machine machine;
    private final List<Program> programs;
    private final int splined;

    SketchedVariables(Previews previews, double[] times, Kernels kernels) {
        machine = previews.machine(kernels);
        programs = Arrays.stream(times)
                .mapToObj(time -> new Preview(previews, time, previews.sites).forRule(previews.states))
                .toList();
        int assets = previews.model.size();
        splined = 1 + (assets <= SPLINED_SPOTS ? assets : 0) + (previews.model.variances() == 1 ? 1 : 0);
    }

    @Override
    public float[][] at(int date, float[][] spots, float[][] state) {
        Program program = programs.get(date);
        machine.run(program, spots, state, Machine.Observer.NONE);
        float[][] variables = new float[program.results().length][];
        Arrays.setAll(variables, i -> machine.result(program, i));
        return variables;
    }

    @Override
    public int splined() {
        return splined;
    }

    @Override
    public boolean endsWithFlag() {
        return false;
    }
}
