package backstep.job.report;

import static java.util.Objects.requireNonNull;

import backstep.explain.Cause;
import backstep.job.output.Result;
import backstep.math.sampling.Estimate;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One trade's part of a figure of the book, in money for its whole quantity.
 *
 * @param table what it is, such as {@code delta} or {@code pnl}
 * @param name the asset, pair, cause, month, date or scenario
 * @param detail an expiry, or empty
 * @param own in the trade's currency; null for a figure that only the reporting currency has
 * @param reported in the reporting currency; null where there is none, or no rate
 * @param error in the trade's currency
 */
record Figure(
        String table,
        String name,
        String detail,
        @Nullable Double own,
        @Nullable Double reported,
        double error) {
    static final String VALUE = "value";
    static final String PNL = "pnl";
    static final String CAUSE = "cause";
    static final String CASH = "cash";
    static final String CALLS = "calls";
    static final String SCENARIO = "scenario";
    static final String LADDER = "ladder";
    static final String FX_DELTA = "fx_delta";

    /** {@code ladder} has the names of that grid's scenarios. */
    static List<Figure> of(Result result, Set<String> ladder) {
        Maker maker =
                new Maker(result, Objects.requireNonNullElse(result.price().quantity(), 0.0), new ArrayList<>());
        Double value = result.price().value();
        if (value != null) {
            maker.add(
                    VALUE,
                    "",
                    "",
                    value,
                    maker.quantity * requireNonNull(result.price().stdError()));
        }
        maker.risk();
        Optional.ofNullable(result.pnl()).ifPresent(maker::pnl);
        for (Result.ScenarioRow row : result.scenarios()) {
            Double reported = row.reportingChange();
            maker.found.add(new Figure(
                    ladder.contains(row.scenario()) ? LADDER : SCENARIO,
                    row.scenario(),
                    "",
                    maker.quantity * row.change(),
                    reported == null ? null : maker.quantity * reported,
                    maker.quantity * row.stdError()));
        }
        result.cashflows().stream()
                .collect(Collectors.groupingBy(
                        cash -> cash.date().substring(0, "yyyy-mm".length()),
                        TreeMap::new,
                        Collectors.summingDouble(Result.CashRow::expected)))
                .forEach((month, expected) -> maker.add(CASH, month, "", maker.quantity * expected, 0));
        Outlook.chancesOfACall(result)
                .forEach((date, chance) -> maker.found.add(new Figure(CALLS, date, "", chance, null, 0)));
        return maker.found;
    }

    private record Maker(Result result, double quantity, List<Figure> found) {
        void add(String table, String name, String detail, double own, double error) {
            Double rate = result.facts().rate();
            found.add(new Figure(table, name, detail, own, rate == null ? null : own * rate, error));
        }

        /**
         * Delta is the value of the shares, gamma its change for a move of 1%, vega is for one point, and rho for a basis point. A pair's delta has the trades on it,
         * and the value of those that it converts.
         */
        void risk() {
            Map<String, Estimate> byPair = new TreeMap<>();
            for (Result.GreekRow greek : result.greeks()) {
                String name = Objects.requireNonNullElse(greek.factor(), "");
                double spot = result.facts().spots().getOrDefault(name, 0.0);
                Estimate money = new Estimate(greek.value(), greek.stdError())
                        .times(quantity
                                * switch (greek.greek()) {
                                    case "delta" -> spot;
                                    case "gamma" -> spot * spot / 100;
                                    case "vega", "vega_bucket" -> 0.01;
                                    case "rho" -> 1e-4;
                                    default -> 0;
                                });
                if (money.value() != 0 || money.error() != 0) {
                    add(
                            greek.greek(),
                            name,
                            Objects.requireNonNullElse(greek.date(), ""),
                            money.value(),
                            money.error());
                }
                if (greek.greek().equals("delta")) {
                    expose(byPair, name, money);
                }
            }
            Double rate = result.facts().rate();
            if (rate != null && !result.greeks().isEmpty()) {
                expose(
                        byPair,
                        "",
                        new Estimate(
                                        requireNonNull(result.price().price()),
                                        requireNonNull(result.price().stdError()))
                                .times(quantity));
                byPair.forEach((pair, delta) ->
                        found.add(new Figure(FX_DELTA, pair, "", null, rate * delta.value(), delta.error())));
            }
        }

        private void expose(Map<String, Estimate> byPair, String name, Estimate money) {
            result.facts()
                    .pairs()
                    .getOrDefault(name, Map.of())
                    .forEach((pair, power) -> byPair.merge(pair, money.times(power), (a, b) -> a.minus(b.times(-1))));
        }

        /** Cash that left the value is no loss. What was paid for a trade counts where it was entered, removed or amended. */
        void pnl(Result.PnlRow pnl) {
            found.add(new Figure(PNL, "", "", pnl.pnl(), pnl.reportingPnl(), pnl.stdError()));
            String dealt =
                    Words.lower(result.price().removed() ? Cause.REMOVED : pnl.entered() ? Cause.NEW : Cause.AMENDED);
            double money = pnl.cash()
                    + result.explain().stream()
                            .filter(Maker::isCash)
                            .mapToDouble(Result.ExplainRow::change)
                            .sum()
                    - pnl.premium();
            for (Result.ExplainRow cause : result.explain()) {
                double more = cause.cause().equals(dealt) ? money : 0;
                Double reported = cause.reportingChange();
                Figure part = new Figure(
                        CAUSE,
                        cause.cause(),
                        "",
                        cause.change() + more,
                        reported == null
                                ? null
                                : reported
                                        + more * requireNonNull(result.facts().rate()),
                        cause.stdError());
                if (!isCash(cause) && (cause.change() + more != 0 || (reported != null && reported != 0))) {
                    found.add(part);
                }
            }
        }

        private static boolean isCash(Result.ExplainRow cause) {
            return cause.cause().equals(Words.lower(Cause.CASH));
        }
    }
}
