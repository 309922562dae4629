package backstep.job.hedge;

import backstep.engine.solver.Problem;
import backstep.io.table.Cells;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.HestonParameter;
import backstep.market.Time;
import backstep.product.Contract;
import backstep.risk.HedgeRatios;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the table of future spots. A bad row loses its own state and no other. */
public final class SpotsReader {
    public static final Schema SCHEMA = new Schema(
            "spots",
            List.of("trade_id", "state_id", "time", "underlying", "spot"),
            List.of("knocked_in", "coupons_owed"),
            Set.of("trade_id", "state_id", "underlying", "knocked_in"));

    private static final String VARIANCE = "heston_variance";

    /** Stands for an asset in a row that names the currency of a moving rate, and whose spot is the short rate. */
    private static final int SHORT_RATE = -1;

    private final Problem problem;
    private final LocalDate asOf;
    private final List<Fault> faults;
    private final List<String> names;
    private final double[] today;

    /** A script's states, each with its number of values. */
    private final Map<String, Integer> named;

    /** The columns that only this trade reads. For any other they are passed over. */
    private final List<String> further;

    /** Faults are added to the list. */
    SpotsReader(Problem problem, LocalDate asOf, List<Fault> faults) {
        this.problem = problem;
        this.asOf = asOf;
        this.faults = faults;
        names = problem.model().names();
        named = problem.contract().stateParts();
        further = Stream.concat(
                        named.keySet().stream(),
                        Stream.of(VARIANCE).limit(problem.model().variances()))
                .distinct()
                .toList();
        today = problem.contract().today(problem.model()).state();
    }

    private record Key(String id, double time) {}

    private record Line(Row row, int asset, double spot, Optional<Double> variance, Map<String, Double> parts) {}

    /** The states of one trade's rows, in order of time. A state is an id at a time, so one id can be a whole path. */
    List<SpotState> read(List<Row> rows) {
        Map<Key, List<Line>> states = new LinkedHashMap<>();
        Set<Key> spoilt = new HashSet<>();
        for (Row row : rows) {
            Cells cells = new Cells(row.reading(further), asOf);
            Key key = new Key(
                    cells.required("state_id", text -> text, ""),
                    cells.required("time", text -> time(cells, text), -1.0));
            int asset = cells.required("underlying", this::asset, 0);
            Line line = new Line(
                    row,
                    asset,
                    cells.required(
                            "spot",
                            text -> asset == SHORT_RATE ? cells.fraction(text, -1, 0.5) : cells.positive(text),
                            1.0),
                    variance(cells),
                    parts(cells, asset));
            states.computeIfAbsent(key, absent -> new ArrayList<>()).add(line);
            if (!cells.isSound()) {
                faults.addAll(cells.faults());
                spoilt.add(key);
            }
        }
        List<SpotState> read = new ArrayList<>();
        states.forEach((key, lines) -> {
            try {
                if (!spoilt.contains(key)) {
                    read.add(new SpotState(key.id(), key.time(), state(lines)));
                }
            } catch (Refusal refusal) {
                faults.add(Fault.of(lines.get(0).row().place(), refusal));
            }
        });
        read.sort(Comparator.comparingDouble(SpotState::time));
        return read;
    }

    private Optional<Double> variance(Cells cells) {
        return problem.model().isStochastic()
                ? cells.optional(VARIANCE, text -> Optional.of(variance(cells.number(text), text)), Optional.empty())
                : Optional.empty();
    }

    private static double variance(double value, String text) {
        String fault = value == 0 ? "" : HestonParameter.V0.fault(value);
        if (!fault.isEmpty()) {
            throw new Refusal(Words.quote(text) + " " + fault);
        }
        return value;
    }

    /** A state with a value for each asset takes it from that asset's row. Any other list is written in one cell. */
    private Map<String, Double> parts(Cells cells, int asset) {
        Map<String, Double> parts = new HashMap<>();
        cells.optional("knocked_in", text -> Optional.of(cells.flag(text) ? 1.0 : 0.0), Optional.<Double>empty())
                .ifPresent(value -> parts.put("knocked_in", value));
        cells.optional("coupons_owed", text -> Optional.of(cells.fraction(text, 0, 100)), Optional.<Double>empty())
                .ifPresent(value -> parts.put("coupons_owed", value));
        named.forEach((name, size) -> {
            List<Double> values = cells.optional(name, text -> cells.list(text, size, cells::numberOrFlag), List.of());
            parts.remove(name);
            if (values.size() == size) {
                IntStream.range(0, size).forEach(i -> parts.put(Contract.element(name, i, size), values.get(i)));
            } else if (values.size() == 1 && size == names.size() && asset != SHORT_RATE) {
                parts.put(Contract.element(name, asset, size), values.get(0));
            } else if (!values.isEmpty()) {
                cells.fault(name, "has " + values.size() + " values, and the state has " + size);
            }
        });
        return parts;
    }

    private double time(Cells cells, String text) {
        double time = cells.time(text).years();
        if (time < -Time.SAME || time >= problem.contract().horizon() - Time.SAME) {
            throw new Refusal(
                    Words.quote(text) + " must be from the run's date, " + asOf + ", to before the trade's maturity");
        }
        return time;
    }

    private int asset(String name) {
        if (problem.model().movesRates() && name.equals(problem.model().currency())) {
            return SHORT_RATE;
        }
        if (!names.contains(name)) {
            throw new Refusal(Words.quote(name) + " is not an underlying of this trade" + Spelling.hint(name, names));
        }
        return names.indexOf(name);
    }

    private HedgeRatios.State state(List<Line> lines) {
        double[] spots = new double[names.size()];
        Map<String, Double> parts = new HashMap<>();
        Map<Integer, Double> variances = new HashMap<>();
        Double shortRate = null;
        for (Line line : lines) {
            if (line.asset() == SHORT_RATE ? shortRate != null : spots[line.asset()] > 0) {
                throw new Refusal(
                        "underlying",
                        "this state has two spots for " + Words.quote(line.row().text("underlying")));
            }
            if (line.asset() == SHORT_RATE) {
                shortRate = line.spot();
            } else {
                spots[line.asset()] = line.spot();
            }
            line.variance().ifPresent(variance -> variances.put(line.asset(), variance));
            line.parts().forEach((part, value) -> {
                if (!parts.computeIfAbsent(part, absent -> value).equals(value)) {
                    throw new Refusal(part, "differs between the rows of this state");
                }
            });
        }
        for (int i = 0; i < spots.length; i++) {
            if (spots[i] == 0) {
                throw new Refusal("underlying", "this state has no spot for " + Words.quote(names.get(i)));
            }
        }
        return new HedgeRatios.State(spots, problem.contract().state(today, parts), variances, shortRate);
    }
}
