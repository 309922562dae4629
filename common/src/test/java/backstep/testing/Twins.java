package backstep.testing;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.product.Trade;
import java.util.Map;

/** The built-in products written as scripts, to set the general approximation and the language against them. */
public final class Twins {
    private static final String OPTION = """
            number strike
            dates exercise_dates = none
            scale %1$s(spot)
            on exercise_dates {
              holder may stop for max(%2$s * (%1$s(spot) - strike), 0)
            }
            on maturity {
              pay max(%2$s * (%1$s(spot) - strike), 0)
            }
            """;

    private static final String NOTE = """
            list coupon, coupon_barrier = 0, autocall_barrier = 0
            number knock_in_barrier, strike = 1, gearing = 1, call_price = 1, memory = 0
            dates observation_dates, call_dates = none
            scale 1
            %s
            on observation_dates {
              let worst = min(performance)
              %s
              if autocall_barrier[index] > 0 and worst >= autocall_barrier[index] {
                pay 1
                stop
              }
            }
            on call_dates {
              issuer may stop for call_price
            }
            on maturity {
              let worst = min(performance)
              pay max(1 - gearing * %s * max(strike - worst, 0), 0)
            }
            """;

    private static final String WATCH =
            "state knocked = 0\non %s {\n knocked = knocked or min(%s) <= knock_in_barrier\n}\n";
    private static final String PLAIN = "pay coupon[index] * (worst >= coupon_barrier[index])";
    private static final String MEMORY =
            "owed = owed + coupon[index]\nif worst >= coupon_barrier[index] {\npay owed\nowed = 0\n}";

    private Twins() {}

    /** Of a note, or of a European or Bermudan option on the mean, the greatest or the least. */
    public static Trade of(Row row, Market market) {
        Map<String, String> cells = row.filled();
        String script = cells.put("product", "twin").equals("note") ? note(cells) : option(cells);
        TradeReader.Reading reading = TradeReader.read(
                Row.of("the twin", cells, row.layout().numbers(), row.layout().dates()),
                market,
                new Products(Map.of("twin", Products.Source.of("twin.payoff", script))));
        assertThat(reading.faults()).isEmpty();
        return reading.trade();
    }

    private static String option(Map<String, String> cells) {
        cells.remove("exercise");
        String payoff = requireNonNullElse(cells.remove("payoff"), "basket");
        return OPTION.formatted(
                payoff.equals("basket") ? "mean" : payoff, cells.remove("right").equals("call") ? "1" : "-1");
    }

    private static String note(Map<String, String> cells) {
        String watch = requireNonNullElse(cells.remove("knock_in_watch"), "maturity");
        boolean memory = cells.getOrDefault("memory", "").matches("(?i)true|yes|1");
        boolean watched = !watch.equals("maturity");
        return NOTE.formatted(
                (watched
                                ? WATCH.formatted(
                                        watch.equals("daily") ? "daily" : "observation_dates",
                                        watch.equals("continuous") ? "low / initial" : "performance")
                                : "")
                        + (memory ? "state owed = 0" : ""),
                memory ? MEMORY : PLAIN,
                watched ? "knocked" : "(worst <= knock_in_barrier)");
    }
}
