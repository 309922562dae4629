package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.market.Kind;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.ExactSum;
import backstep.math.sampling.Store;
import backstep.math.sampling.Summand;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReproducibilityTest {
    /** Splits work as a cluster would: serialised, merged in any order, and with every store lost now and then. */
    private record Shards(int count, Random random) implements Workers {
        private ExactSum merged(int from, int to, BiFunction<Integer, Integer, ExactSum> part) {
            List<ExactSum> sums = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                int start = from + (to - from) * i / count;
                int end = from + (to - from) * (i + 1) / count;
                sums.add(start == end ? new ExactSum(0) : copy(part.apply(start, end)));
            }
            Collections.shuffle(sums, random);
            return sums.stream().reduce(new ExactSum(0), ExactSum::merge);
        }

        @Override
        public ExactSum sum(int from, int to, Summand summand) {
            return merged(from, to, copy(summand)::over);
        }

        @Override
        public <T extends Serializable> List<T> each(List<? extends Job<T>> jobs) {
            return jobs.stream().<T>map(job -> copy(copy(job).run())).toList();
        }

        @Override
        public <Q extends Serializable> Store<Q> keep(int chunks, Store.Recipe<Q> recipe) {
            Map<Integer, Store<Q>> stores = new HashMap<>();
            return new Store<>() {
                @Override
                public ExactSum answer(Q question) {
                    stores.values().removeIf(store -> random.nextInt(4) == 0);
                    return merged(0, chunks, (from, to) -> {
                        Store<Q> store = stores.computeIfAbsent(
                                from, absent -> copy(recipe).open(from, to));
                        if (random.nextInt(4) == 0) {
                            store.answer(question);
                        }
                        return store.answer(question);
                    });
                }

                @Override
                public void close() {
                    stores.values().forEach(Store::close);
                }
            };
        }

        @SuppressWarnings("unchecked")
        private static <T> T copy(T value) {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
                out.writeObject(value);
                out.flush();
                return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
            } catch (IOException | ClassNotFoundException e) {
                throw new AssertionError(e);
            }
        }
    }

    /** One asset has a surface and the other none. The note's variance on it calls for Sobol' points. */
    private static final String MARKET = Ssvi.STEEP.market() + "spot,B,,,,80\nvol,B,,,,0.35\ncorrelation,A,B,,,0.3\n";

    private static List<Object> figures(Method method, Settings settings, Workers workers) {
        Scenario down = new Scenario("down", List.of(new Shift(Kind.SPOT, "A", Shift.ALL, -0.02, true)));
        Pricer pricer = new Pricer(Books.market(MARKET), settings, new ExtraOutputs(true, true, List.of(down), false));
        PricingResult priced = pricer.price(Books.trade(Books.NOTE + " memory=true", Books.AS_OF), "", method, workers);
        assertThat(priced.message()).isEmpty();
        assertThat(priced.paths()).isGreaterThan(settings.minPaths());
        return List.of(
                priced.price(),
                priced.inSample(),
                priced.paths(),
                priced.bounds(),
                priced.greeks(),
                priced.scenarios(),
                priced.chances(),
                priced.training());
    }

    private static Settings quick() {
        return Books.DEFAULTS
                .with("tolerance", 1.2)
                .with("bounds.outer-paths", 1024)
                .with("greeks.paths", 20_000);
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC"})
    void partitionsRetriesAndLostStoresChangeNoBit(Method method) {
        List<Object> whole = figures(method, quick(), Workers.local());
        for (int count : new int[] {1, 37}) {
            assertThat(figures(method, quick(), new Shards(count, new Random(count))))
                    .isEqualTo(whole);
        }
    }

    @Test
    void theScalarEngineGivesTheSameBits() {
        assertThat(figures(Method.BDNN, quick().with("engine", "scalar"), Workers.local()))
                .isEqualTo(figures(Method.BDNN, quick(), Workers.local()));
    }

    @Test
    void anotherSeedGivesAnotherPriceAndZeroIsASeed() {
        assertThat(Stream.of(0, 1, 2020)
                        .map(seed -> Books.price(
                                        Books.CALL,
                                        Books.market(Books.MARKET),
                                        Method.LSMC,
                                        quick().with("seed", seed),
                                        ExtraOutputs.NONE)
                                .price()))
                .doesNotHaveDuplicates();
    }

    @Tag("full")
    @Test
    void aSampleThatSpillsToDiskFitsAGoodRule() {
        Settings large = Books.DEFAULTS.with("lsmc.fit-paths", 7_000_000);
        PricingResult priced =
                Books.price(Books.PUT, Books.market(Books.MARKET), Method.LSMC, large, ExtraOutputs.NONE);
        Estimate exact = Books.price(Books.PUT, Books.MARKET, Method.PDE).price();
        Books.assertAgree(
                new Estimate(priced.inSample(), priced.price().error() * Math.sqrt(priced.paths() / 7e6)), exact);
    }
}
