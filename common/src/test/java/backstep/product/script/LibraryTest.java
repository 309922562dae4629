package backstep.product.script;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import backstep.testing.Books;
import backstep.testing.Scripts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class LibraryTest {
    private static List<Row> samples() throws IOException {
        return Books.rows(
                "trades.csv",
                Files.readString(Path.of("../conf/products/trades.csv")),
                Products.LIBRARY.schema(),
                Books.DEFAULTS);
    }

    @TestFactory
    Stream<DynamicTest> eachSampleHasItsIndependentValue() throws IOException {
        Market market = Books.market(Files.readString(Path.of("../conf/products/market.csv")));

        return samples().stream()
                .map(row -> DynamicTest.dynamicTest(row.text("trade_id"), () -> {
                    Trade trade =
                            TradeReader.read(row, market, Products.LIBRARY).trade();
                    Estimate exact = LibraryValues.checks().get(trade.id()).get();
                    // Its 252 rights make the soft call the slowest by far.
                    boolean slow = trade.id().equals("twenty-of-thirty");
                    Pricer pricer =
                            new Pricer(market, Books.DEFAULTS.with("tolerance", slow ? 3 : 1), ExtraOutputs.NONE);
                    for (Method method : List.of(Method.BDNN, Method.LSMC, Method.PDE)) {
                        PricingResult result = pricer.price(trade, trade.id(), method, Workers.local());
                        if (method == Method.PDE
                                && trade.id().matches("asian.*|lookback.*|cliquet|target|decrement|twenty.*")) {
                            assertThat(result.message()).contains("use bdnn or lsmc");
                        } else {
                            Books.assertAgree(Scripts.ok(result), exact);
                        }
                    }
                }));
    }

    @Test
    void everyScriptHasASampleAndLeavesOldBooksAlone() throws IOException {
        assertThat(samples().stream().map(row -> row.text("product")).distinct())
                .containsExactlyInAnyOrderElementsOf(Products.LIBRARY.byName().keySet());
        Row option = Books.row(Books.CALL + " barrier=01/02/2027 side=buy cap=1.000", Products.LIBRARY.schema());
        assertThat(TradeReader.claimed(option, Products.LIBRARY).tags()).containsOnlyKeys("barrier", "side", "cap");
        assertThat(Books.read(option).faults()).isEmpty();
    }
}
