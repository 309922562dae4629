package backstep.bench;

import static backstep.math.kernel.Rows.LANES;

import backstep.market.Market;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.noise.BrownianMotion;
import backstep.math.noise.Noise;
import backstep.math.noise.Randomness;
import backstep.process.Calibrations;
import backstep.process.MarketPaths;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.TimeGrid;
import backstep.testing.Books;
import backstep.testing.Suite;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One step of one asset on one path, with its fresh normal: a year of 100 steps, flat and on a surface. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(StepBenchmarks.STEPS * LANES)
@Fork(1)
@Warmup(iterations = 6, time = 1)
@Measurement(iterations = 3, time = 1)
public class StepBenchmarks {
    static final int STEPS = 100;

    private static final double[] TIMES = IntStream.rangeClosed(0, STEPS)
            .mapToDouble(step -> (double) step / STEPS)
            .toArray();

    private final Year flat = Year.of(Books.market(Books.MARKET), "A");
    private final Year skewed = Year.of(Suite.named("skew").market(), "N00");
    private int block;

    private record Year(MarketPaths paths, BrownianMotion motion) {
        static Year of(Market market, String name) {
            Model model = Model.of(market, List.of(name), "USD", 1, false, new Calibrations(Books.DEFAULTS.model()));
            Noise noise = model.noise(Randomness.of(1, ""), "", TIMES);
            Kernels k = Engine.VECTOR.kernels();
            return new Year(
                    new MarketPaths(
                            MarketProcess.of(model, TimeGrid.of(TIMES, TimeGrid.Scheme.USUAL)), noise, k, List.of()),
                    new BrownianMotion(noise, k));
        }
    }

    private float[] year(Year year) {
        year.paths().start();
        block++;
        for (int step = 0; step < STEPS; step++) {
            year.motion().draw(block, TIMES[step], TIMES[step + 1]);
            year.paths().step(step, year.motion());
        }
        year.paths().observe(STEPS);
        return year.paths().observed.spots()[0];
    }

    @Benchmark
    public float[] lognormal() {
        return year(flat);
    }

    @Benchmark
    public float[] localVolatility() {
        return year(skewed);
    }
}
