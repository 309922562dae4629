package backstep.product.script;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.graph.Machine;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.Barrier;
import backstep.product.CashFlows;
import backstep.product.Event;
import backstep.product.EventCash;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Finds where a script's value jumps and bends, from paths on which every spot stays at one multiple of today's. Each lane
 * has its own multiple, so a barrier shows as a step between two neighbours.
 */
final class FlatPaths {
    private static final double DEVIATIONS = 4;

    /** An autocall's jump hardly shows on a flat path, where the next date would call too. It is taken as this at least. */
    private static final double LEAST_FOR_STOP = 0.02;

    private FlatPaths() {}

    static List<Barrier> barriers(ScriptContract contract, Model model) {
        Kernels k = Engine.VECTOR.kernels();
        double deviation = model.assets().stream()
                .mapToDouble(asset -> Model.deviation(asset.variance(), 0, contract.horizon()))
                .max()
                .orElseThrow();
        double spacing = 2 * Math.min(DEVIATIONS * Math.max(deviation, 0.01), 2.5) / LANES;
        float[] multiples = Rows.row();
        for (int lane = 0; lane < LANES; lane++) {
            multiples[lane] = (float) StrictMath.exp((lane + 0.5 - LANES / 2.0) * spacing);
        }
        float[][] spots = Collections.nCopies(model.size(), multiples).toArray(float[][]::new);
        float[][] state = Arrays.stream(contract.today(model).state())
                .mapToObj(Rows::constant)
                .toArray(float[][]::new);
        CashFlows cashFlows = new ScriptCashFlows(contract, model, k, false, event -> Machine.Observer.NONE);
        List<Barrier> found = new ArrayList<>();
        EventCash<float[]> out = new EventCash<>(k);
        int stops = 0;
        for (int event = 0; event < contract.events().size(); event++) {
            cashFlows.settle(event, spots, state, out);
            Event at = contract.events().get(event);
            for (int lane = 2; out.pays && !at.routine() && lane < LANES - 3; lane++) {
                boolean ends = out.carryOn[lane] != out.carryOn[lane + 1];
                double jump = ends ? LEAST_FOR_STOP / ++stops : jump(out.cash, lane);
                double kink = ends ? 0 : kink(out.cash, lane) / spacing;
                if (jump > 1e-4 || kink > 0.05) {
                    double multiple = multiples[lane];
                    found.add(new Barrier(
                            at.years(),
                            Arrays.stream(model.spots())
                                    .map(spot -> spot * multiple)
                                    .toArray(),
                            jump,
                            kink));
                    lane += 3;
                }
            }
        }
        return found.stream().anyMatch(barrier -> barrier.jump() > 1e-4) ? found : List.of();
    }

    /** How far the step from a lane to the next lies outside the steps on both sides of it. */
    private static double jump(float[] cash, int lane) {
        double step = cash[lane + 1] - cash[lane];
        double below = cash[lane] - cash[lane - 1];
        double above = cash[lane + 2] - cash[lane + 1];
        return Math.max(0, Math.max(step - Math.max(below, above), Math.min(below, above) - step));
    }

    /** The change of slope across a step, where it is the greatest nearby and no jump comes next. */
    private static double kink(float[] cash, int lane) {
        double here = Math.abs(cash[lane + 2] - cash[lane + 1] - cash[lane] + cash[lane - 1]);
        double next = Math.abs(cash[lane + 3] - cash[lane + 2] - cash[lane + 1] + cash[lane]);
        return here >= next && jump(cash, lane + 1) <= 1e-4 ? here : 0;
    }
}
