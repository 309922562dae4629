package backstep.engine.pde;

import backstep.process.Model;
import backstep.process.variance.Plane;
import backstep.process.variance.VarianceNodes;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Takes undiscounted values a step back in time. They are the lattice's, once for each node of any stochastic variance. */
sealed interface Diffusion {
    static Diffusion of(Model model, Lattice lattice, List<Axis> axes, @Nullable VarianceNodes nodes) {
        if (nodes == null) {
            return new OfSpots(axes, new Splitting(lattice, model.correlation().matrix()));
        }
        double[] y = IntStream.range(0, lattice.points())
                .mapToDouble(i -> lattice.y(0, i))
                .toArray();
        return new WithVariance(
                axes.get(0),
                nodes,
                new Plane(model.assets().get(0).varianceLaw().heston(), y, nodes, false));
    }

    /** The number of nodes that the variance has, which is 1 where it is not stochastic. */
    int rows();

    /** The row of today's variance. */
    int todaysRow();

    void step(double[] values, double from, double to, boolean damped);

    /** In the spots alone. */
    record OfSpots(List<Axis> axes, Splitting splitting) implements Diffusion {
        @Override
        public int rows() {
            return 1;
        }

        @Override
        public int todaysRow() {
            return 0;
        }

        @Override
        public void step(double[] values, double from, double to, boolean damped) {
            axes.forEach(axis -> axis.prepare(splitting, from, to));
            splitting.step(values, damped);
        }
    }

    /** In one spot and its variance. */
    record WithVariance(Axis axis, VarianceNodes nodes, Plane plane) implements Diffusion {
        @Override
        public int rows() {
            return nodes.count();
        }

        @Override
        public int todaysRow() {
            return nodes.below();
        }

        @Override
        public void step(double[] values, double from, double to, boolean damped) {
            axis.prepare(plane, from, to);
            plane.stepBack(values, damped);
        }
    }
}
