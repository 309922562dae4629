package backstep.product.script;

import static backstep.math.kernel.Rows.LANES;

import backstep.market.Extreme;
import backstep.math.graph.Machine;
import backstep.math.graph.Op;
import backstep.math.graph.Program;
import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.process.rates.Bonds;
import backstep.product.CashFlows;
import backstep.product.EventCash;
import backstep.product.Outcome;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Runs a script's programs on rows of paths. */
final class ScriptCashFlows implements CashFlows {
    private static final Set<Op> JUMPS = EnumSet.of(Op.AT_LEAST, Op.POSITIVE);

    private final RowFunctions k;
    private final Machine machine;
    private final ScriptContract contract;
    private final List<Compiled> events;
    private final Map<Integer, ScriptContract.Sides> sides = new HashMap<>();
    private final List<ScriptEvent> scriptEvents;
    private final double[] factors;
    private final double[] units;
    private final float[] level = Rows.row();
    private boolean onGrid;
    private final Accruals accruals;

    /** By event, then by row of the accruals: what 1 grows to on today's curve. */
    private final double[][] growths;

    /** The path state, and then the interest. */
    private final float[][] inputs;

    private final float[][] interest;
    private float[] surprise = Rows.row();

    private final Function<Program, Machine.Observer> observers;

    /** There is an observer for each program. Without {@code strict}, a NaN or an overflow is replaced and not reported. */
    ScriptCashFlows(
            ScriptContract contract,
            Model model,
            RowFunctions kernels,
            boolean strict,
            Function<Program, Machine.Observer> observers) {
        k = kernels;
        this.contract = contract;
        machine = new Machine(kernels, strict);
        events = contract.compiled();
        scriptEvents = contract.schedule.all;
        factors = Arrays.stream(contract.cashFactors(model))
                .map(factor -> factor / contract.unit())
                .toArray();
        units = model.assets().stream().mapToDouble(Asset::unit).toArray();
        this.observers = observers;
        accruals = contract.lowering.accruals;
        interest = Rows.matrix(accruals.blocks.length);
        inputs = new float[contract.lowering.rows() + interest.length][];
        System.arraycopy(interest, 0, inputs, contract.lowering.rows(), interest.length);
        growths = scriptEvents.stream()
                .limit(interest.length == 0 ? 0 : scriptEvents.size())
                .map(event -> IntStream.range(0, interest.length)
                        .mapToDouble(row -> accruals.growth(row, event.scriptDate(), model.rates()))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** On a grid an extreme begins again as one that has seen nothing, since the values there allow for a spot that is past a level. */
    ScriptCashFlows onGrid() {
        onGrid = true;
        return this;
    }

    @Override
    public void observe(Bonds bonds) {
        surprise = bonds.surprise();
    }

    /** The state, and then each block's interest since its previous date. */
    private float[][] withInterest(int event, float[][] state) {
        for (int row = 0; row < interest.length; row++) {
            k.combine(interest[row], 1, surprise, -1, state[accruals.firstRow + row]);
            k.exp(interest[row], interest[row]);
            k.affine(interest[row], 1, interest[row], -1);
            k.affine(interest[row], growths[event][row], interest[row], growths[event][row] - 1);
        }
        System.arraycopy(state, 0, inputs, 0, inputs.length - interest.length);
        return inputs;
    }

    /** Once a date's last event is settled, the periods that it ends or begins start from its surprise. */
    private void restart(int event, float[][] state) {
        ScriptDate date = scriptEvents.get(event).scriptDate();
        if (event + 1 == scriptEvents.size()
                || !scriptEvents.get(event + 1).scriptDate().time().equals(date.time())) {
            for (int row = 0; row < interest.length; row++) {
                if (accruals.runs(row, date)
                        || (date.strikes() && !scriptEvents.get(event).isDefault())) {
                    k.copy(state[accruals.firstRow + row], surprise);
                }
            }
        }
    }

    @Override
    public void watch(int event, Map<Extreme, float[][]> extremes, float[][] state) {
        for (Watches.Row row : contract.thresholds.watches().rows()) {
            float[][] reached = extremes.get(row.side());
            if (reached != null) {
                k.affine(level, units[row.asset()], reached[row.asset()], 0);
                k.extreme(row.side().sign(), state[row.row()], state[row.row()], level);
            }
        }
    }

    @Override
    public void settle(int event, int side, float[][] spots, float[][] state, EventCash<float[]> out) {
        Compiled compiled = events.get(event);
        if (side != 0) {
            ScriptContract.Sides both =
                    sides.computeIfAbsent(event, absent -> contract.sides(event).orElseThrow());
            compiled = side > 0 ? both.above() : both.below();
        }
        settle(event, compiled, spots, state, out, observers.apply(compiled.program()));
    }

    @Override
    public void settle(int event, float[][] spots, float[][] state, EventCash<float[]> out, int[] kinds) {
        boolean kinks = !scriptEvents.get(event).event().routine();
        settle(event, events.get(event), spots, state, out, (index, step, result, operand) -> {
            boolean jump = JUMPS.contains(step.op());
            if (jump || (kinks && (step.op() == Op.MIN || step.op() == Op.MAX || step.op() == Op.CLAMP))) {
                for (int lane = 0; lane < LANES; lane++) {
                    kinds[lane] =
                            31 * kinds[lane] + (jump ? (int) result[lane] : result[lane] == operand[lane] ? 0 : 1);
                }
            }
        });
    }

    private void settle(
            int event,
            Compiled compiled,
            float[][] spots,
            float[][] state,
            EventCash<float[]> out,
            Machine.Observer observer) {
        Program program = compiled.program();
        machine.run(program, spots, interest.length == 0 ? state : withInterest(event, state), observer);
        out.pays = compiled.pays();
        if (out.pays) {
            k.affine(out.cash, factors[event], machine.result(program, Compiled.CASH), 0);
            k.copy(out.carryOn, machine.result(program, Compiled.CARRY_ON));
        }
        if (scriptEvents.get(event).event().stoppable()) {
            k.affine(out.stopValue, factors[event], machine.result(program, Compiled.STOP_VALUE), 0);
            k.copy(out.mayStop, machine.result(program, Compiled.MAY_STOP));
        }
        int output = Compiled.FIRST_OUTCOME;
        for (Outcome outcome : compiled.outcomes()) {
            k.copy(out.flag(outcome), machine.result(program, output++));
        }
        for (int row : compiled.written()) {
            k.copy(state[row], machine.result(program, output++));
        }
        if (interest.length > 0) {
            restart(event, state);
        }
        for (Watches.Row row : onGrid ? contract.thresholds.watches().rows() : List.<Watches.Row>of()) {
            if (Arrays.binarySearch(compiled.written(), row.row()) >= 0) {
                k.fill(
                        state[row.row()],
                        contract.thresholds.standing(row, row.side().unseen()));
            }
        }
    }
}
