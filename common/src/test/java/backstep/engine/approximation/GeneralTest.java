package backstep.engine.approximation;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.product.Trade;
import backstep.product.option.CustomPayoff;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Suite;
import backstep.testing.Twins;
import org.junit.jupiter.api.Test;

class GeneralTest {
    @Test
    void aCallersPayoffIsHedgedAndExercisedAsWellAsTheBuiltInOne() {
        Market market = Books.market(Books.MARKET);
        Pricer pricer = new Pricer(market, Books.DEFAULTS, ExtraOutputs.NONE);
        String dates = "product=option underlyings=A|B|C maturity=1 exercise=bermudan exercise_dates=every3M";
        Trade custom = TradeReader.read(
                        Books.row(dates),
                        market,
                        Products.LIBRARY,
                        new CustomPayoff(spots -> Math.max(90 - Math.min(spots[0], Math.min(spots[1], spots[2])), 0)))
                .trade();
        Problem general = pricer.problem(custom);
        Problem made = pricer.problem(Books.trade(dates + " right=put strike=90 payoff=min", market));
        Solution learnt = Method.BDNN.solve(general, Workers.local());
        Solution known = Method.BDNN.solve(made, Workers.local());
        Books.assertAgree(
                learnt.value().times(general.contract().unit()),
                known.value().times(made.contract().unit()));
        assertThat(Math.sqrt(learnt.variance()) * general.contract().unit())
                .isLessThan(1.5 * Math.sqrt(known.variance()) * made.contract().unit());
    }

    /** A callable note's sketched value stops at the call price, so the spline's last knots have next to nothing beyond them. */
    @Test
    void aTermThatHardlyVariesDoesNotUpsetTheRule() {
        Market market = Books.market(Suite.text("desk/market.csv"));
        Row row = Books.row(
                "trade_id=callable-1 product=note underlyings=N23|N18|N36 maturity=2Y calendar=NYSE observation_dates=every3M call_dates=every3M coupon=0.02229 coupon_barrier=0.7 knock_in_barrier=0.6 initial_levels=160.33|212.22|189.93");
        Pricer pricer = new Pricer(market, Books.DEFAULTS.with("tolerance", 5), ExtraOutputs.NONE);
        Books.assertAgree(
                Scripts.ok(pricer.price(Twins.of(row, market), "", Method.LSMC, Workers.local())),
                Scripts.ok(pricer.price(Books.read(row).trade(), "", Method.LSMC, Workers.local())));
    }
}
