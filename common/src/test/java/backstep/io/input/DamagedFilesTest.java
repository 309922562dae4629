package backstep.io.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import backstep.engine.solver.Method;
import backstep.io.table.Csv;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.support.Unusable;
import backstep.testing.Books;
import backstep.testing.Suite;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Whatever the damage, the readers give a result or a message. Any other exception fails these properties. */
class DamagedFilesTest {
    private static final byte[] TRADES = Suite.text("book/trades.csv").getBytes(UTF_8);
    private static final byte[] MARKET = Suite.text("book/market.csv").getBytes(UTF_8);
    private static final List<String> SPLINTERS = List.of(
            "\"",
            ",",
            ";",
            "|",
            "\n",
            "\r",
            "\0",
            "%",
            "-",
            ".",
            "e99",
            "9999999999",
            "every ",
            "Y",
            "*",
            "/",
            "(",
            "0",
            "1e-300",
            "\uFEFF",
            "+");

    private static byte[] damage(byte[] clean, Random random) {
        StringBuilder text = new StringBuilder(new String(clean, StandardCharsets.ISO_8859_1));
        for (int wounds = random.nextInt(12); wounds > 0 && text.length() > 1; wounds--) {
            int at = random.nextInt(text.length());
            switch (random.nextInt(12)) {
                case 0 -> text.setLength(Math.max(at, text.length() * 3 / 4));
                case 1, 2 -> text.delete(at, Math.min(text.length(), at + random.nextInt(30)));
                case 3 -> text.setCharAt(at, (char) random.nextInt(256));
                case 4, 5 -> text.setCharAt(at, (char) ('0' + random.nextInt(10)));
                default -> text.insert(at, SPLINTERS.get(random.nextInt(SPLINTERS.size())));
            }
        }
        return text.toString().getBytes(StandardCharsets.ISO_8859_1);
    }

    private static List<Row> rows(byte[] bytes, Schema schema) {
        return Csv.read("file.csv", bytes, schema, "").rows(schema, Books.DEFAULTS.input());
    }

    @Test
    void aBadOrMissingSpotIsOneFault() {
        String market =
                "kind,name,date,strike,value\nvol,A,1Y,90%,0.2\nvol,A,1Y,100%,0.2\nspot,A,,,n/a\nvol,B,1Y,90%,0.2\nvol,B,1Y,100%,x\n";
        MarketReader.Reading reading = MarketReader.read(
                "file.csv", rows(market.getBytes(UTF_8), MarketReader.SCHEMA), Books.AS_OF, Books.DEFAULTS.input());
        assertThat(reading.faults())
                .extracting(fault -> fault.place() + " " + fault.column())
                .containsExactly("file.csv, line 4 value", "file.csv, line 5 strike", "file.csv, line 6 value");
        assertThat(reading.market().isSound(Market.Key.of(Kind.VOL, "A"))).isFalse();
    }

    @Property(tries = 200, seed = "4")
    void damagedBooksAreCheckedToTheEnd(@ForAll long seed) {
        Random random = new Random(seed);
        List<Fault> faults = new ArrayList<>();
        try {
            MarketReader.Reading market = MarketReader.read(
                    "file.csv", rows(damage(MARKET, random), MarketReader.SCHEMA), Books.AS_OF, Books.DEFAULTS.input());
            faults.addAll(market.faults());
            Pricer pricer = new Pricer(market.market(), Books.DEFAULTS, ExtraOutputs.NONE);
            for (Row row : TradeReader.withoutRepeats(rows(damage(TRADES, random), TradeReader.SCHEMA))) {
                TradeReader.Reading reading = Books.read(row);
                assertThat(reading.trade() == null).isEqualTo(!reading.faults().isEmpty());
                faults.addAll(
                        reading.trade() == null
                                ? reading.faults()
                                : pricer.check(reading.trade(), row.place(), List.of(Method.values())));
            }
        } catch (Unusable whole) {
            assertThat(whole).hasMessageStartingWith("file.csv");
        }
        assertThat(faults).allMatch(fault -> fault.toString().matches("(?s)file\\.csv, line \\d+.*: .+"));
    }

    @Property(tries = 200, seed = "5")
    void noiseIsRefusedByName(@ForAll byte[] bytes) {
        assertThatThrownBy(() -> rows(bytes, TradeReader.SCHEMA))
                .isInstanceOf(Unusable.class)
                .hasMessageStartingWith("file.csv");
    }
}
