package backstep.bench;

import static backstep.math.kernel.Rows.LANES;

import backstep.market.Market;
import backstep.math.kernel.Engine;
import backstep.math.kernel.RandomKey;
import backstep.process.Calibrations;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.Shocks;
import backstep.process.Stepper;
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

    private final Shocks shocks = Shocks.of(RandomKey.of(1, "", ""));
    private final Stepper flat = stepper(Books.market(Books.MARKET), "A");
    private final Stepper skewed = stepper(Suite.named("skew").market(), "N00");
    private int block;

    private static Stepper stepper(Market market, String name) {
        Model model = Model.of(market, List.of(name), "USD", 1, false, new Calibrations(Books.DEFAULTS.model()));
        double[] times = IntStream.rangeClosed(0, STEPS)
                .mapToDouble(step -> (double) step / STEPS)
                .toArray();
        return new Stepper(new MarketProcess(model, times, false), Engine.VECTOR.kernels());
    }

    private float[] year(Stepper stepper) {
        stepper.start();
        block++;
        for (int step = 0; step < STEPS; step++) {
            stepper.draw(shocks, block, step);
            stepper.step(step, stepper.shocks);
        }
        stepper.observe(STEPS);
        return stepper.spots[0];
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
