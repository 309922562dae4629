package backstep.product.script;

import static backstep.math.kernel.Rows.LANES;
import static java.util.Objects.requireNonNull;

import backstep.math.graph.Machine;
import backstep.math.graph.Op;
import backstep.math.graph.Program;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.process.rates.Bonds;
import backstep.product.CashFlows;
import backstep.product.EventCash;
import backstep.product.TrialPaths;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Turns a script's comparisons into ramps, for Greeks, from what each was seen to compare on trial paths. Where the two sides
 * move with the spots, the ramp is centred, and as wide as a small move of the spots makes their difference. Where they move in
 * jumps, or can tie, it runs from the nearest miss to the nearest hit, so that it is exact on every value that was seen.
 * Sides that move smoothly up to a tie get a narrow ramp that ends there, or no path would show the jump.
 */
final class Ramps {

    /** By program, then step. */
    private final IdentityHashMap<Program, Map<Integer, Seen>> seen = new IdentityHashMap<>();

    /** The differences that one comparison met. */
    private static final class Seen {
        double nearestMiss = Double.NEGATIVE_INFINITY;
        double nearestHit = Double.POSITIVE_INFINITY;
        int ties;
        int events;

        /** The sum over events of their deviation, for each unit of the spots' deviation. */
        double elasticities;

        void add(float[] holds, float[] differences, double deviation) {
            double sum = 0;
            int tied = 0;
            for (int lane = 0; lane < LANES; lane++) {
                sum += differences[lane];
                tied += differences[lane] == 0 ? 1 : 0;
                nearestHit = holds[lane] > 0 ? Math.min(nearestHit, differences[lane]) : nearestHit;
                nearestMiss = holds[lane] > 0 ? nearestMiss : Math.max(nearestMiss, differences[lane]);
            }
            double mean = sum / LANES;
            double variance = Math.max(Rows.dot(differences, differences) / LANES - mean * mean, 0);
            elasticities += deviation > 0 ? Math.sqrt(variance) / deviation : 0;
            ties += tied;
            events++;
        }
    }

    Ramps(ScriptContract contract, Model model, Kernels k) {

        double[] deviation = new double[1];
        CashFlows watched = new ScriptCashFlows(contract, model, k, false, program -> (index, step, out, operand) -> {
            if (step.op() == Op.AT_LEAST) {
                seen.computeIfAbsent(program, absent -> new HashMap<>())
                        .computeIfAbsent(index, absent -> new Seen())
                        .add(out, operand, deviation[0]);
            }
        });
        float[][] spare = Rows.matrix(contract.today(model).state().length);
        CashFlows everyProgram = new CashFlows() {
            @Override
            public void observe(Bonds bonds) {
                watched.observe(bonds);
            }

            @Override
            public void settle(int event, int unknown, float[][] spots, float[][] state, EventCash<float[]> out) {
                for (int side = -1; side <= 1 && contract.trigger(event).isPresent(); side += 2) {
                    Rows.copy(spare, state);
                    watched.settle(event, side, spots, spare, new EventCash<>(k));
                }
                watched.settle(event, spots, state, out);
            }
        };
        TrialPaths paths = new TrialPaths(contract, model, everyProgram, 1, k);
        for (int event = 0; event < contract.events().size(); event++) {
            deviation[0] = paths.deviation(event);
            paths.settle(event);
        }
    }

    /** By program. {@code width} is a relative move of the spots. */
    Function<Program, Machine.Observer> observers(RowFunctions k, double width) {
        return program -> {
            Map<Integer, Seen> comparisons = seen.getOrDefault(program, Map.of());
            return (index, step, out, operand) -> {
                if (step.op() != Op.AT_LEAST) {
                    return;
                }
                Seen met = requireNonNull(comparisons.get(index));
                // Floats make a tie by chance now and then, among many dates.
                boolean jumps = step.tolerant() || met.ties > met.events / 64;
                double smooth = width * met.elasticities / met.events;
                double span =
                        !jumps ? smooth : Math.max(met.nearestHit - met.nearestMiss, step.tolerant() ? 0 : smooth / 8);
                if (span > 0 && Double.isFinite(span)) {
                    k.affine(out, 1 / span, operand, jumps ? 1 - met.nearestHit / span : 0.5);
                    k.clamp(out, out, 0, 1);
                }
            };
        };
    }
}
