package backstep.engine.pde;

import backstep.market.heston.Heston;
import backstep.process.Model;
import backstep.process.variance.Plane;
import backstep.process.variance.VarianceNodes;
import backstep.product.Touch;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunctionLagrangeForm;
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
        Heston heston = model.assets().get(0).varianceLaw().heston();
        return new WithVariance(heston, axes.get(0), nodes, new Plane(heston, y, nodes, false));
    }

    /** The number of nodes that the variance has, which is 1 where it is not stochastic. */
    int rows();

    /** The value at today's spots and variance, from those at the time where the steps start. */
    double today(double[] values, Lattice lattice, double time);

    /** The values are held at zero at the touches. */
    void step(double[] values, List<Touch> touches, double from, double to, boolean damped);

    /** In the spots alone. */
    record OfSpots(List<Axis> axes, Splitting splitting) implements Diffusion {
        @Override
        public int rows() {
            return 1;
        }

        @Override
        public double today(double[] values, Lattice lattice, double time) {
            return values[lattice.origin()];
        }

        @Override
        public void step(double[] values, List<Touch> touches, double from, double to, boolean damped) {
            axes.forEach(axis -> axis.prepare(splitting, axis.confine(values, touches, (from + to) / 2), from, to));
            splitting.step(values, damped);
        }
    }

    /** In one spot and its variance. */
    record WithVariance(Heston heston, Axis axis, VarianceNodes nodes, Plane plane) implements Diffusion {
        @Override
        public int rows() {
            return nodes.count();
        }

        /** Once some time has passed, today's variance is no longer the expected one, and lies just off its node. */
        @Override
        public double today(double[] values, Lattice lattice, double time) {
            int node = nodes.below() * lattice.size() + lattice.origin();
            return new PolynomialFunctionLagrangeForm(
                            Arrays.copyOfRange(nodes.values(), nodes.below() - 1, nodes.below() + 2),
                            new double[] {values[node - lattice.size()], values[node], values[node + lattice.size()]})
                    .value(heston.v0() / heston.mean(time));
        }

        @Override
        public void step(double[] values, List<Touch> touches, double from, double to, boolean damped) {
            axis.prepare(plane, axis.confine(values, touches, (from + to) / 2), from, to);
            plane.stepBack(values, damped);
        }
    }
}
