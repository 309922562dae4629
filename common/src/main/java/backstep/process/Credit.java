package backstep.process;

import backstep.market.Curve;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Shift;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/**
 * The issuer of a trade. Its forward spread is the intensity of a default, which ends the trade.
 *
 * @param drops by asset: the fraction of its price that it then loses
 */
public record Credit(String issuer, Curve spread, double[] drops) implements Serializable {
    static Optional<Credit> of(Market market, String issuer, List<String> underlyings) {
        return market.creditSpread(issuer)
                .map(spread -> new Credit(
                        issuer,
                        spread,
                        underlyings.stream()
                                .mapToDouble(name -> market.defaultDrop(name, issuer))
                                .toArray()));
    }

    Credit shifted(Shift shift) {
        return shift.moves(Kind.CREDIT_SPREAD, issuer) ? new Credit(issuer, spread.shifted(shift), drops) : this;
    }

    Credit alone(int asset) {
        return new Credit(issuer, spread, new double[] {drops[asset]});
    }
}
