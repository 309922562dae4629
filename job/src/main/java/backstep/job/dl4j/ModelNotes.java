package backstep.job.dl4j;

import backstep.engine.approximation.Approximation;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.input.MarketReader;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Dates;
import backstep.io.table.Fault;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.market.Shift;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Members;
import backstep.math.network.Network;
import backstep.math.network.Passes;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Trade;
import backstep.product.note.NoteTerms;
import backstep.product.script.ScriptTerms;
import backstep.risk.HedgeRatios;
import backstep.settings.Settings;
import backstep.settings.SettingsBuilder;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code backstep.json} in a model file: what gives the network's inputs and outputs their meaning.
 *
 * @param trade the trade's cells as they were written, to be read with {@code numbers} and {@code dates}
 * @param script the text of its product, or null for an option or a note
 * @param touched whether its note was on record as knocked in
 * @param market the rows that the trade needs
 * @param settings those that shape the contract and the model
 * @param probe the network at today's spots, for a check of whatever loads it
 */
public record ModelNotes(
        int format,
        String asOf,
        String method,
        Map<String, String> trade,
        @Nullable String script,
        @Nullable Boolean touched,
        Numbers numbers,
        Dates dates,
        List<Map<String, String>> market,
        Map<String, String> settings,
        double[] featureMeans,
        double[] featureDeviations,
        List<ExerciseDate> exerciseRule,
        Probe probe)
        implements Serializable {

    public static final int FORMAT = 4;

    /** The first format's trades were read on a calendar that had New York open on this day. */
    private static final Map<String, String> FIRST_FORMAT_NYSE =
            Map.of("kind", "holiday", "name", "NYSE", "date", "2025-01-09", "value", "0");

    /** The weights of the contract's basis, and a zero bias. With none, the rule never stops at this time. */
    public record ExerciseDate(double time, float[] coefficients) implements Serializable {}

    /** Raw features, of the first asset where the network runs for each, and the outputs that the hand-written engine gives for them. */
    public record Probe(float[] features, float[] outputs) implements Serializable {}

    static ModelNotes of(Row row, Trade trade, Method method, Pricer pricer, Policy policy, Hedge hedge) {
        Simulation simulation = policy.simulation();
        Contract contract = simulation.contract();
        Map<String, String> settings = new TreeMap<>(pricer.settings().values());
        settings.keySet().removeIf(key -> !key.startsWith("model."));
        Map<String, String> cells = row.filled();
        if (!trade.issuer().isEmpty() && simulation.model().credit() != null) {
            cells.put(TradeReader.ISSUER, trade.issuer());
        }
        return new ModelNotes(
                FORMAT,
                pricer.market().asOf().toString(),
                Words.lower(method),
                cells,
                trade.terms() instanceof ScriptTerms scripted
                        ? scripted.script().text()
                        : null,
                trade.terms() instanceof NoteTerms note && note.touched(),
                row.layout().numbers(),
                row.layout().dates(),
                quotes(pricer.market(), simulation.model()),
                settings,
                hedge.means(),
                hedge.deviations(),
                Arrays.stream(contract.stoppableEvents())
                        .mapToObj(event -> new ExerciseDate(
                                contract.events().get(event).years(),
                                policy.rule().coefficients()[event]))
                        .toList(),
                probe(simulation, hedge));
    }

    private static List<Map<String, String>> quotes(Market market, Model model) {
        Set<String> names = new HashSet<>(model.quotedNames());
        names.add(Shift.ALL);
        return market.quotes().entrySet().stream()
                .filter(entry -> switch (entry.getKey().kind()) {
                    case HOLIDAY -> true;
                    case CORRELATION ->
                        names.contains(entry.getKey().name())
                                && names.contains(entry.getKey().detail());
                    default -> names.contains(entry.getKey().name());
                })
                .flatMap(entry -> entry.getValue().stream())
                .filter(quote -> !quote.isInverted())
                .map(MarketReader::cells)
                .toList();
    }

    private static Probe probe(Simulation simulation, Hedge hedge) {
        Kernels k = simulation.engine().kernels();
        HedgeRatios.State today = new HedgeRatios.State(simulation.model().spots(), simulation.state());
        float[] features = new HedgeRatios(
                        simulation.contract(),
                        Approximation.of(simulation.contract(), simulation.model()),
                        simulation.model(),
                        0,
                        k)
                .features(List.of(today))[0][0];
        float[][] in = IntStream.range(0, features.length)
                .mapToObj(i -> Rows.constant(features[i]))
                .toArray(float[][]::new);
        hedge.standardise(k, Members.one(in.length, 0), in);
        Network network = hedge.network(0);
        float[][] out = Rows.matrix(network.outputs(network.layers().length - 1));
        new Passes(network, k).forward(network, in, out);
        float[] outputs = new float[out.length];
        for (int i = 0; i < out.length; i++) {
            outputs[i] = out[i][0];
        }
        return new Probe(features, outputs);
    }

    /** What the network's inputs and outputs are. */
    public Approximation approximation(Contract contract, Model model) {
        return format == 1 ? Approximation.ofFirstFormat(contract, model) : Approximation.of(contract, model);
    }

    /** What earlier formats took for granted. Before the fourth no spot was a pair, so none drifted at a foreign rate. */
    private Stream<Map<String, String>> impliedRows() {
        Set<String> yielding = namesOf("dividend_yield");
        return Stream.concat(
                Stream.of(FIRST_FORMAT_NYSE).filter(row -> format == 1),
                namesOf("spot").stream()
                        .filter(name -> format < 4 && !yielding.contains(name))
                        .map(name -> Map.of("kind", "dividend_yield", "name", name, "value", "0")));
    }

    private Set<String> namesOf(String kind) {
        return market.stream()
                .filter(cells -> kind.equals(cells.get("kind")))
                .map(cells -> cells.getOrDefault("name", ""))
                .collect(Collectors.toSet());
    }

    /** The trade as it stood on the run's date. */
    public Problem problem() {
        SettingsBuilder builder = new SettingsBuilder();
        settings.forEach(builder::set);
        Settings restored = builder.build();
        List<Row> rows = Stream.concat(market.stream(), impliedRows())
                // Before the fourth format, a close of the valuation date was passed over.
                .filter(cells -> format >= 4 || !("fixing".equals(cells.get("kind")) && asOf.equals(cells.get("date"))))
                .map(cells -> Row.of("the saved market", cells, Numbers.PLAIN, Dates.PLAIN))
                .toList();
        Market saved = MarketReader.saved("the saved market", rows, LocalDate.parse(asOf), restored.input());
        Row row = Row.of("the saved trade", trade, numbers, dates);
        Products products = new Products(
                script == null
                        ? Map.of()
                        : Map.of(row.text("product"), Products.Source.of("the saved script", script)));
        TradeReader.Reading reading =
                format == 1 ? TradeReader.ofFirstFormat(row, saved) : TradeReader.read(row, saved, products);
        Trade terms = reading.trade();
        if (terms == null) {
            throw new Refusal(Fault.join(reading.faults()));
        }
        return new Pricer(saved, restored, ExtraOutputs.NONE)
                .resolve(
                        Boolean.TRUE.equals(touched) && terms.terms() instanceof NoteTerms note
                                ? terms.with(note.knockedIn())
                                : terms);
    }
}
