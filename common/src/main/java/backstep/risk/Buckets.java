package backstep.risk;

import backstep.market.HestonParameter;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Quote;
import backstep.market.Time;
import backstep.process.Model;
import backstep.process.rates.RateQuotes;
import backstep.product.Contract;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The pillars and expiries that a trade's parallel Greeks are split over. */
record Buckets(Market market, Model model, Contract contract) {
    /** Of a parallel Greek: what tables of local volatility may move from one of its buckets to another. */
    private static final double BLUR = 5e-4;

    /** Empty where the quotes have no dates. */
    private List<Time> all(Kind kind, String name) {
        return ofRate(kind, name).map(RateQuotes::pillars).orElseGet(() -> quoted(kind, name));
    }

    /** The quotes that a vega moves, where it is that of the trade's rate. */
    private Optional<RateQuotes> ofRate(Kind kind, String name) {
        return Optional.ofNullable(model.moving())
                .map(moving -> moving.own().quotes())
                .filter(quotes -> kind == Kind.VOL && quotes.currency().equals(name));
    }

    private List<Time> quoted(Kind kind, String name) {
        List<Time> times = new ArrayList<>();
        for (Quote quote : market.quotes().getOrDefault(Market.Key.of(kind, name), List.of())) {
            Time time = quote.time();
            if (time != null && (times.isEmpty() || time.isAfter(times.get(times.size() - 1)))) {
                times.add(time);
            }
        }
        return times;
    }

    /**
     * Those that the trade may feel: up to the second after its last payment, since a fit ties each expiry to its neighbours. Heston's
     * parameters are fitted to them all. A lone one is the parallel Greek itself.
     */
    List<Time> felt(Kind kind, String name) {
        List<Time> times = all(kind, name);
        double last = contract.lastPayment();
        boolean global = kind == Kind.VOL && model.isStochastic() && !model.hasLocalVolatility();
        long before = times.stream()
                .filter(time -> global || time.years() < last - Time.SAME)
                .count();
        return times.size() < 2 && !hasUndatedPart(kind, name)
                ? List.of()
                : times.subList(0, (int) Math.min(times.size(), before + 2));
    }

    /** The same Greeks, with a bucket for every pillar and expiry. They add up to their parallel Greek. */
    List<Greek> completed(List<Greek> found) {
        List<Greek> greeks = new ArrayList<>();
        for (Greek greek : found) {
            if (greek.type() == Greek.Type.VEGA) {
                greeks.addAll(split(greek, Greek.Type.VEGA_BUCKET, Kind.VOL, found));
            } else if (greek.type() == Greek.Type.RHO) {
                greeks.addAll(split(greek, Greek.Type.RHO_BUCKET, Kind.RATE, found));
            }
            if (greek.time() == null) {
                greeks.add(greek);
            }
        }
        return greeks;
    }

    /** What finite bumps leave over is shared out by size, and counts in each bucket's error. What no dated quote explains has a bucket with no date. */
    private List<Greek> split(Greek parallel, Greek.Type type, Kind kind, List<Greek> found) {
        List<Time> times = all(kind, parallel.factor());
        Greek rest = new Greek(type, parallel.factor(), "", null, parallel.value(), parallel.error());
        boolean whole = times.size() == 1 && !hasUndatedPart(kind, parallel.factor());
        List<Greek> buckets = new ArrayList<>();
        for (Time time : times) {
            buckets.add(found.stream()
                    .filter(greek -> greek.type() == type
                            && greek.factor().equals(parallel.factor())
                            && time.equals(greek.time()))
                    .findFirst()
                    .orElse(new Greek(
                            type, parallel.factor(), "", time, whole ? rest.value() : 0, whole ? rest.error() : 0)));
        }
        double left =
                parallel.value() - buckets.stream().mapToDouble(Greek::value).sum();
        double size =
                buckets.stream().mapToDouble(greek -> Math.abs(greek.value())).sum();
        if (times.isEmpty()
                || (size == 0 && left != 0)
                || (kind == Kind.VOL && hasGivenVariance(parallel.factor()))
                || hasUndatedPart(kind, parallel.factor())) {
            buckets.add(rest.with(left, parallel.error()));
        } else if (size > 0) {
            buckets.replaceAll(greek -> {
                double share = left * Math.abs(greek.value()) / size;
                double blur = model.hasLocalVolatility() && found.contains(greek) ? BLUR * parallel.value() : 0;
                return greek.with(
                        greek.value() + share, StrictMath.hypot(greek.error(), StrictMath.hypot(share, blur)));
            });
        }
        return buckets;
    }

    /** A factor of a forward-rate model may have one loading for all times, beside others that have pillars. */
    private boolean hasUndatedPart(Kind kind, String name) {
        return ofRate(kind, name)
                .filter(quotes -> quotes.points().stream().anyMatch(point -> point.time() == null))
                .isPresent();
    }

    /** Under Heston's model, a vega moves such a parameter beside the quotes. */
    private boolean hasGivenVariance(String name) {
        return model.assets().stream()
                .filter(asset -> asset.name().equals(name) && !asset.hasSurface())
                .flatMap(asset -> Stream.ofNullable(asset.stochastic()))
                .anyMatch(part -> part.given().keySet().stream().anyMatch(HestonParameter::isVariance));
    }
}
