package backstep.io.input;

import backstep.io.table.Fault;
import backstep.io.table.Numbers;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Quote;
import backstep.market.Shift;
import backstep.product.Holidays;
import backstep.support.Spelling;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Finds the rows of a market that are well formed, but are left out or seem not to say what was meant. */
final class MarketWarnings {
    /** A rate above this, written with no percent sign, is real in a few currencies and a slip in the rest. */
    private static final double HIGH_RATE = 0.2;

    final List<Fault> warnings = new ArrayList<>();

    /** By name: the warnings that the rows of its trades repeat. */
    final Map<String, String> doubts = new HashMap<>();

    private final Map<LeftOut, List<String>> leftOut = new LinkedHashMap<>();
    private final Set<Market.Key> highRates = new HashSet<>();

    private record LeftOut(String name, QuoteReader.Unused why) {}

    void leaveOut(String name, QuoteReader.Unused why, String place) {
        leftOut.computeIfAbsent(new LeftOut(name, why), absent -> new ArrayList<>())
                .add(place);
    }

    /** Looks at a good row, whose value was written as given. */
    void look(Kind kind, Quote quote, String text) {
        if ((kind == Kind.RATE || kind == Kind.DIVIDEND_YIELD || kind == Kind.CREDIT_SPREAD)
                && quote.value() > HIGH_RATE
                && !Numbers.isShare(text)
                && highRates.add(Market.Key.of(kind, quote.name()))) {
            String percent = Words.number(100 * quote.value()) + "%";
            warn(
                    new Fault(
                            quote.place(),
                            "value",
                            "the " + Words.lower(kind) + " of " + Words.quote(quote.name()) + " is taken as " + percent
                                    + ": write " + percent + " if that is meant"),
                    Optional.of(quote.name()));
        }
    }

    /** One warning for each name and reason. Returns them by name, for the volatilities. */
    Map<String, Fault> reportLeftOut() {
        Map<String, Fault> volatilities = new LinkedHashMap<>();
        leftOut.forEach((key, places) -> {
            Fault fault = new Fault(
                    places.get(0),
                    key.why() == QuoteReader.Unused.PLACEHOLDER ? "value" : "date",
                    "this quote of " + Words.quote(key.name()) + " " + key.why().reason + ", and is left out"
                            + (places.size() > 1 ? ", with " + Words.count(places.size() - 1L) + " more like it" : ""));
            warn(fault, Optional.of(key.name()).filter(name -> key.why() == QuoteReader.Unused.PLACEHOLDER));
            if (key.why() != QuoteReader.Unused.FUTURE_SPLIT) {
                volatilities.putIfAbsent(key.name(), fault);
            }
        });
        return volatilities;
    }

    /** A dividend, a split, a correlation or a holiday under a misspelt name would be passed over in silence. */
    void findOrphans(Market market) {
        Set<String> known = market.names(Kind.SPOT);
        Set<String> issuers = market.names(Kind.CREDIT_SPREAD);
        Set<String> withVol = market.names(Kind.VOL);
        Set<String> seen = new HashSet<>(Set.of(Shift.ALL));
        for (List<Quote> group : market.quotes().values()) {
            Quote quote = group.get(0);
            if (quote.kind() == Kind.HOLIDAY && !Holidays.isBuiltIn(quote.name())) {
                Spelling.nearest(quote.name(), Holidays.builtInNames(), 1)
                        .ifPresent(meant -> warnings.add(new Fault(
                                quote.place(),
                                "name",
                                Words.quote(quote.name()) + " starts a new calendar (did you mean " + Words.quote(meant)
                                        + "?)")));
            }
            if (quote.kind() == Kind.FX
                    && market.currencies().pair(quote.name()).isEmpty()) {
                warnings.add(new Fault(
                        quote.place(),
                        "name",
                        Words.quote(quote.name()) + " is not two currencies, such as EURUSD, so nothing uses this fx"));
            }
            if (quote.kind().isOfRateModel()
                    && !market.names(Kind.RATE).contains(quote.name())
                    && seen.add(quote.name())) {
                warnings.add(new Fault(
                        quote.place(),
                        "name",
                        Words.quote(quote.name()) + " has no rate, so no trade uses this " + Words.lower(quote.kind())
                                + Spelling.hint(quote.name(), market.names(Kind.RATE))));
            }
            if (quote.kind() == Kind.DEFAULT_DROP && !issuers.contains(quote.name2())) {
                warn(
                        new Fault(
                                quote.place(),
                                "name2",
                                Words.quote(quote.name2()) + " has no credit_spread, so no trade uses this default_drop"
                                        + Spelling.hint(quote.name2(), issuers)),
                        Spelling.meant(quote.name2(), issuers));
            }
            List<String> names = switch (quote.kind()) {
                case DIVIDEND_YIELD, DIVIDEND_CASH, DIVIDEND_FRACTION, SPLIT, DEFAULT_DROP, HESTON, LOW, HIGH ->
                    List.of(quote.name());
                case CORRELATION -> List.of(quote.name(), quote.name2());
                default -> List.of();
            };
            for (int i = 0; i < names.size(); i++) {
                String name = names.get(i);
                if (!known.contains(name)
                        && !withVol.contains(name)
                        && !(quote.kind() == Kind.CORRELATION
                                && market.names(Kind.RATE).contains(name))
                        && market.currencies().pair(name).isEmpty()
                        && seen.add(name)) {
                    // Names such as STK7 and STK1 differ by one edit without being meant for each other.
                    warn(
                            new Fault(
                                    quote.place(),
                                    i == 0 ? "name" : "name2",
                                    Words.quote(name) + " has no spot, so no trade uses this "
                                            + Words.lower(quote.kind()) + Spelling.hint(name, known)),
                            Spelling.meant(name, known)
                                    .filter(meant ->
                                            !meant.replaceAll("\\d", "").equals(name.replaceAll("\\d", ""))));
                }
            }
        }
    }

    private void warn(Fault fault, Optional<String> doubted) {
        warnings.add(fault);
        doubted.ifPresent(name -> doubts.merge(name, fault.toString(), (first, second) -> first + "; " + second));
    }
}
