package backstep.product.script.syntax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.market.Market;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.product.Trade;
import backstep.support.Refusal;
import backstep.testing.Books;
import backstep.testing.Scripts;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScriptTextTest {
    private static final String HEAD = "number strike\nscale 1\non maturity {\n";

    @ParameterizedTest
    @CsvSource(delimiter = '@', quoteCharacter = '"', textBlock = """
            pay spto[1]          @ 4 @ 5 @ 'spto' is not declared (did you mean 'spot'?)
            pay Strike           @ 4 @ 5 @ (did you mean 'strike'?)
            pay maxx(strike, 0)  @ 4 @ 5 @ (did you mean 'max'?)
            pya 1                @ 4 @ 1 @ (did you mean 'pay'?)
            pay (1 + 2           @ 4 @ 11 @ expected ')', but found the end of the line
            pay 1 +              @ 4 @ 8 @ expected a number or a name
            pay 5%               @ 4 @ 6 @ write 5% as 0.05
            pay 1 2              @ 4 @ 7 @ expected the end of the line
            pay 1 < strike < 2   @ 4 @ 16 @ comparisons do not chain
            if strike = 1 { stop } @ 4 @ 11 @ a comparison is written ==
            strike = 2           @ 4 @ 1 @ is not a state
            let spot = 2         @ 4 @ 5 @ already has a meaning
            pay sqrt(1, 2)       @ 4 @ 5 @ takes one value
            pay count(strike)    @ 4 @ 11 @ is not declared with 'dates'
            pay maturity         @ 4 @ 5 @ is a schedule
            holder can stop      @ 4 @ 8 @ expected 'may'
            if 1 {               @ 3 @ 13 @ never closed
            pay 1e999            @ 4 @ 5 @ past the limit
            """)
    void aMistakeIsReportedWhereItIs(String statement, int line, int column, String cause) {
        assertThatThrownBy(() -> Script.parse("x.payoff", HEAD + statement + "\n}\n"))
                .isInstanceOf(Refusal.class)
                .hasMessageStartingWith("x.payoff, line " + line + ", column " + column + ": ")
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '@', quoteCharacter = '"', textBlock = """
            on maturity { pay 1 }                                @ has no scale
            scale 1                                              @ never does anything
            scale 1;scale 2                                      @ already has a scale
            number quantity;scale 1;on maturity { pay 1 }        @ for another purpose
            number a, a;scale 1;on maturity { pay 1 }            @ declared twice
            dates fixings;scale 1;on fixing { pay 1 }            @ did you mean 'fixings'
            state x = index;scale 1;on maturity { pay x }        @ has no value yet
            scale 1;on default { holder may stop for 1 }         @ nobody has a right
            scale 1;on maturity {;if 1 { let x = 1 };pay x;}     @ 'x' is not declared
            """)
    void declarationsAreChecked(String text, String cause) {
        assertThatThrownBy(() -> Script.parse("x.payoff", text.replace(';', '\n')))
                .hasMessageContaining(cause);
    }

    @Test
    void limitsAreRefusedBeforeTheStackRunsOut() {
        for (String statement : List.of(
                "pay " + "(".repeat(400) + "1" + ")".repeat(400),
                "pay " + "-".repeat(900) + "1",
                "pay 1" + "+1".repeat(50_000),
                "if 1 {\n".repeat(5_000),
                "if 0 {\n} else ".repeat(5_000),
                "pay 1\n".repeat(40_000),
                "pay 2" + "^2".repeat(400))) {
            assertThatThrownBy(() -> Script.parse("x.payoff", HEAD + statement + "\n}"))
                    .isInstanceOf(Refusal.class)
                    .hasMessageContaining("limit");
        }
        String longest = "scale 1;on maturity {;pay spot[1]" + " + 1".repeat(490) + ";}";
        Books.assertAgree(
                Scripts.ok(Scripts.price(longest, "", Books.MARKET, Method.LSMC)),
                100 * Math.exp(-0.01) + 490 * Math.exp(-0.05));
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-16LE,false", "windows-1252,false"})
    void aScriptFromAWindowsEditorIsTheSameScript(String encoding, boolean marked) {
        String clean = "# Z\u00fcrich\n" + HEAD + "  pay max(spot[1] - strike, 0)\n}";
        String saved = (marked ? "\uFEFF" : "") + clean.replace("\n", "\r\n").replace(" - ", "\u00a0-\t") + "\u001a";
        Script script = Products.Source.of("x.payoff", saved.getBytes(Charset.forName(encoding)))
                .required();
        assertThat(script.blocks()).isEqualTo(Script.parse("x.payoff", clean).blocks());
    }

    /** Whatever is done to a script, it is priced or refused in words, and nothing else is thrown. */
    @Test
    void damagedScriptsAreRefusedOrRun() {
        damage(1600);
    }

    @Tag("full")
    @Test
    void soAreManyMore() {
        damage(8000);
    }

    private static void damage(int rounds) {
        Random random = new Random(12);
        Market market = Books.market(Scripts.CREDIT);
        List<String> texts = Products.LIBRARY.byName().values().stream()
                .map(source -> source.text().replaceAll("#.*\n", ""))
                .toList();
        int parsed = 0;
        for (int round = 0; round < rounds; round++) {
            List<String> words =
                    new ArrayList<>(List.of(texts.get(round % texts.size()).split("\\b")));
            for (int change = random.nextInt(2); change >= 0; change--) {
                String other = random.nextInt(8) == 0
                        ? Character.toString(random.nextInt(0x300))
                        : words.get(random.nextInt(words.size()));
                words.set(random.nextInt(words.size()), random.nextInt(6) == 0 ? "" : other);
            }
            Products.Source source = Products.Source.of("x.payoff", String.join("", words));
            if (source.script() == null) {
                assertThat(source.mistake()).matches("(?s)x.payoff, line \\d+, column \\d+: .+");
            } else if (!source.text().contains(";") && parsed++ % 3 == 0) {
                String cells = source.script().columns().stream()
                        .filter(column -> !column.name().contains(" "))
                        .map(column -> column.name() + (column.type() == Script.Type.DATES ? "=0.02|0.04" : "=0.9"))
                        .collect(Collectors.joining(" "));
                Trade trade = Scripts.read(source.text(), "maturity=0.04 issuer=BANK underlyings=A|B " + cells, market)
                        .trade();
                String message = trade == null
                        ? ""
                        : new Pricer(
                                        market,
                                        Books.DEFAULTS.with("tolerance", 1000).with("paths.min", 2048),
                                        ExtraOutputs.NONE)
                                .price(trade, "", Method.LSMC, Workers.local())
                                .message();
                assertThat(message).as(source.text()).doesNotContain("the pricing failed with");
            }
        }
        assertThat(parsed).isGreaterThan(rounds / 40);
    }
}
