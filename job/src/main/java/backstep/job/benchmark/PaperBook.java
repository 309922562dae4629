package backstep.job.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.io.input.MarketReader;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.job.portfolio.Book;
import backstep.job.storage.InputTable;
import backstep.settings.Settings;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The paper's contracts and market, on any number of assets. */
final class PaperBook {
    static final LocalDate AS_OF = LocalDate.of(2020, 1, 1);
    static final List<String> CONTRACTS = List.of("european", "bermudan", "note");

    /** Five stocks, repeated. */
    private static final int[] SPOTS = {100, 150, 200, 175, 125};

    private static final double[] YIELDS = {0.03, 0.02, 0.05, 0, 0.04};
    private static final double[] VOLS = {0.2, 0.3, 0.25, 0.24, 0.15};

    private PaperBook() {}

    static Book of(List<Integer> dimensions, Settings settings) {
        StringBuilder market = new StringBuilder("kind,name,name2,value\nrate,USD,,0.01\ncorrelation,*,*,0.3\n");
        for (int i = 0; i < Collections.max(dimensions); i++) {
            market.append(String.format(
                    Locale.ROOT,
                    "spot,STK%1$d,,%2$d%nvol,STK%1$d,,%3$s%ndividend_yield,STK%1$d,,%4$s%n",
                    i + 1,
                    SPOTS[i % 5],
                    VOLS[i % 5],
                    YIELDS[i % 5]));
        }
        StringBuilder trades = new StringBuilder(
                "trade_id,product,underlyings,maturity,right,strike,exercise,exercise_dates,observation_dates,call_dates,coupon,coupon_barrier,knock_in_barrier\n");
        for (String contract : CONTRACTS) {
            for (int assets : dimensions) {
                String names = IntStream.rangeClosed(1, assets)
                        .mapToObj(i -> "STK" + i)
                        .collect(Collectors.joining("|"));
                double strike =
                        IntStream.range(0, assets).map(i -> SPOTS[i % 5]).sum() / (double) assets;
                trades.append(contract + "-" + assets
                        + switch (contract) {
                            case "european" -> ",option," + names + ",1,call," + strike + "\n";
                            case "bermudan" -> ",option," + names + ",1,call," + strike + ",bermudan,every 3M\n";
                            default -> ",note," + names + ",1,,1,,,every 3M,0.25|0.5|0.75,0.05,0.7,0.5\n";
                        });
            }
        }
        return Book.of(
                InputTable.of(
                        "the paper's trades", trades.toString().getBytes(UTF_8), TradeReader.SCHEMA, settings.input()),
                InputTable.of(
                        "the paper's market", market.toString().getBytes(UTF_8), MarketReader.SCHEMA, settings.input()),
                Products.LIBRARY,
                AS_OF,
                settings);
    }
}
