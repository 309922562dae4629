package backstep.job.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.job.testing.Browser;
import backstep.job.testing.Browser.Key;
import backstep.job.testing.Runs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page of a real run, as a person uses it. It needs chromium on the PATH. */
@Tag("full")
class MorningPageTest {
    private static final String HEADER =
            "trade_id,product,underlyings,currency,maturity,quantity,right,strike,observation_dates,coupon,knock_in_barrier,start_date,initial_levels,desk,client\n";
    private static final String MARKET = """
            kind,name,name2,date,strike,value
            rate,USD,,,,0.04
            rate,EUR,,,,0.02
            fx,EURUSD,,,,1.1
            spot,A,USD,,,100
            vol,A,,6M,,0.2
            vol,A,,2Y,,0.22
            spot,B,EUR,,,80
            vol,B,,,,0.3
            """;

    /** Each element that is cut short, or lies beyond the window. */
    private static final String CUT =
            "[...document.querySelectorAll('td, dd, p, nav a, svg, select, input')].filter(e => e.checkVisibility() && "
                    + "(e.getBoundingClientRect().right > innerWidth + 1 || (e.tagName === 'TD' && e.scrollWidth > e.clientWidth + 1))).map(e => e.outerHTML.slice(0, 200))";

    @TempDir
    static Path shared;

    private static Path run;

    @TempDir
    Path folder;

    /** Sixty trades: one has expired, and of the three that fail, two do so before they have a currency. */
    @BeforeAll
    static void explainABook() throws IOException {
        Files.writeString(
                shared.resolve("trades.csv"),
                IntStream.range(0, 56).mapToObj(MorningPageTest::trade).collect(Collectors.joining("", HEADER, """
                        old,option,A,USD,2026-12-18,1,call,100,,,,,,flow,X
                        nameless,option,Z,USD,1Y,1,call,100,,,,,,flow,X
                        strikeless,option,A,,1Y,1,call,,,,,,,flow,X
                        unknown,swop,A,,1Y,1,,,,,,,,flow,X
                        """)));
        Files.writeString(
                shared.resolve("market.csv"), MARKET.replace(",100\n", ",98\n").replace("1.1", "1.12"));
        Path scenarios = Files.writeString(
                shared.resolve("scenarios.csv"),
                "scenario,kind,name,shift,unit\nrally,spot,*,0.05,relative\ncrash,spot,*,-0.2,relative\neuro,fx,EURUSD,0.1,relative\n");
        run = shared.resolve("run");
        List<String> words = Runs.price(
                shared,
                run,
                "--previous-trades",
                shared.resolve("trades.csv"),
                "--previous-market",
                Files.writeString(shared.resolve("old.csv"), MARKET),
                "--previous-as-of",
                "2026-12-18",
                "--method",
                "bdnn,pde",
                "--bounds",
                "--buckets",
                "--scenarios",
                scenarios,
                "--ladder",
                "-10%,0,10%",
                "0,0.02",
                "--reporting-currency",
                "USD",
                "--tolerance",
                5);
        Runs.run("explain", words.subList(1, words.size())).expect(3);
    }

    private static String trade(int i) {
        String terms = i % 4 == 0
                ? "-1000,,,every 3M,0.02,0." + (60 + i / 4) + ",2026-12-01,100"
                : (i - 20) + ",put," + (70 + i) + ",,,,,";
        return "T" + i + (i % 4 == 0 ? ",note," : ",option,") + (i % 3 == 0 ? "B,EUR" : "A,USD") + ",2027-12-01,"
                + terms + (i % 2 == 0 ? ",notes," : ",flow,") + "C" + i % 5 + "\n";
    }

    private Browser open() throws IOException, InterruptedException {
        return new Browser(folder, run.resolve(ReportPage.FILE));
    }

    private static String money(String sql) {
        return String.format(Locale.ROOT, "%,.2f", (double) Runs.value(run, sql));
    }

    @Test
    void theHeadlinesLeadWithThePnlAndCountEveryFailure() throws IOException, InterruptedException {
        try (Browser browser = open()) {
            assertThat(browser.text("#headlines"))
                    .startsWith("Why did it move?P&L USD")
                    .contains("No: 3 of 60 trades failed.", "without 3 failed trades", "Worst of 3 scenarios, USD")
                    .doesNotContain("VaR");
            assertThat(browser.text("#headlines"))
                    .contains(browser.text("#coming tbody td") + " meets its knock-in barrier");
            assertThat(browser.text("#pnl p"))
                    .startsWith(money("select sum(reporting_pnl) from pnl where method = 'bdnn'"));
            assertThat(browser.text("#scenarios tbody tr")).startsWith("rally").endsWith("3");
            assertThat(browser.text("#attention tbody"))
                    .contains("trades.csv, line 59", "trades.csv, line 60", "trades.csv, line 61");
            assertThat(browser.text("#risk h2") + browser.text("#ladder h2")).isEqualTo("Risk by name, USDLadder, USD");
            assertThat(browser.text("#agreement tbody")).contains("bdnnpde");
            assertThat(browser.text("#trades thead")).contains("LowerUpper", "clientdesk");
            assertThat(browser.text("main")).doesNotContain("NaN", "undefined", "null", "0.0000000");
        }
    }

    @Test
    void tabReachesEverySectionAndLeavesThePage() throws IOException, InterruptedException {
        try (Browser browser = open()) {
            Set<String> reached = new LinkedHashSet<>();
            for (int presses = 0;
                    !browser.evaluate("document.activeElement.matches('main > details > summary')")
                            .asBoolean();
                    presses++) {
                assertThat(presses).as(reached.toString()).isLessThan(400);
                browser.press(Key.TAB);
                reached.add(browser.evaluate("document.activeElement.closest('section')?.id ?? ''")
                        .asText());
            }
            assertThat(reached)
                    .containsExactly(
                            "",
                            "pnl",
                            "risk",
                            "scenarios",
                            "ladder",
                            "cash",
                            "groups",
                            "coming",
                            "attention",
                            "trades",
                            "agreement");
        }
    }

    @Test
    void aKeyboardGoesFromABarToItsTradesAndOpensAndClosesOne() throws IOException, InterruptedException {
        try (Browser browser = open()) {
            browser.focus("#pnl [role=button]");
            browser.press(Key.RIGHT);
            browser.press(Key.ENTER);
            assertThat(browser.text("#selection"))
                    .startsWith(
                            "P&L from spot: USD "
                                    + money(
                                            "select sum(reporting_change) from \"explain\" where cause = 'spot' and method = 'bdnn'"));
            browser.focus("#trades tbody button");
            String id = browser.text("#trades tbody button");
            browser.press(Key.ENTER);
            assertThat(browser.text("#detail:has(dl)"))
                    .contains(
                            id + " by bdnn",
                            "Price",
                            "Std error",
                            "Cash flows",
                            "Risk as in the book, USD",
                            money("select value from prices where method = 'bdnn' and trade_id = '" + id + "'"));
            browser.press(Key.ESCAPE);
            browser.await("#detail:empty");
            assertThat(browser.evaluate("document.activeElement.textContent").asText())
                    .isEqualTo(id);
            browser.press(Key.HOME);
            browser.until("scrollY === 0");
        }
    }

    @Test
    void eachKindOfFigureIsTheSumOfTheTradesThatItOpensTo() throws IOException, InterruptedException {
        try (Browser browser = open()) {
            for (String figure : List.of(
                    "#risk tbody td:nth-child(5) button",
                    "#risk td[style] button",
                    "#risk h3 + p + div button.link",
                    "#cash [role=button]",
                    "#scenarios tbody button",
                    "#ladder td[style] button",
                    "#pnl p button")) {
                browser.click(figure);
                String title = browser.text("#selection span");
                assertThat(amount(browser.text("#trades .summary p")))
                        .as(title)
                        .isCloseTo(amount(title), within(0.011))
                        .isNotZero();
                browser.click("#selection button");
                browser.until("!document.querySelector('#selection')");
            }
            browser.click("#groups tbody button");
            browser.await("#selection");
            assertThat(browser.text("#trades .summary"))
                    .contains("EUR: value "
                            + money("select sum(value) from prices where method = 'bdnn' and currency = 'EUR'"));
        }
    }

    private static double amount(String sentence) {
        return Double.parseDouble(sentence.replaceAll("^.* USD |\\.$|,", ""));
    }

    @Test
    void aReloadKeepsTheView() throws IOException, InterruptedException {
        try (Browser browser = open()) {
            browser.chooseNext("#trades select");
            browser.awaitText("#trades [role=status]", "of 80");
            browser.type("#trades input", "old pde");
            browser.click("#trades tbody button");
            browser.await("#detail dl");
            browser.reload();
            assertThat(browser.text("#detail:has(dl)")).contains("old by pde", "expired");
            assertThat(browser.text("#trades [role=status]")).isEqualTo("1 to 1 of 1");
        }
    }

    @Test
    void onAPhoneNothingIsCutOrOffTheScreen() throws IOException, InterruptedException {
        try (Browser browser = open()) {
            browser.narrow(390);
            browser.click("nav a[href='#trades']");
            assertThat(browser.evaluate("document.activeElement.id").asText()).isEqualTo("trades");
            browser.click("#trades tbody button");
            browser.await("#detail table");
            assertThat(browser.evaluate(CUT)).isEmpty();
            assertThat(browser.evaluate("document.documentElement.scrollWidth <= innerWidth")
                            .asBoolean())
                    .isTrue();
        }
    }
}
