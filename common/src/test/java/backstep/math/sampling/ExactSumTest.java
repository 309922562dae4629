package backstep.math.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import backstep.support.Refusal;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExactSumTest {
    private static ExactSum of(List<Double> terms) {
        ExactSum sum = new ExactSum(1);
        terms.forEach(term -> sum.add(new double[] {term}));
        return sum;
    }

    @Property(tries = 200, seed = "3")
    void neitherOrderNorGroupingChangesABit(@ForAll long seed, @ForAll @IntRange(max = 50) int cut) {
        Random random = new Random(seed);
        List<Double> terms =
                new ArrayList<>(Stream.generate(() -> random.nextGaussian() * Math.pow(10, random.nextInt(18) - 10))
                        .limit(50)
                        .toList());
        double whole = of(terms).values()[0];
        Collections.shuffle(terms, random);
        assertThat(of(terms.subList(cut, 50)).merge(of(terms.subList(0, cut))).values()[0])
                .isEqualTo(whole);
        double exact = terms.stream()
                .map(BigDecimal::new)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .doubleValue();
        assertThat(whole).isCloseTo(exact, within(2 * Math.ulp(exact) + 1e-18));
    }

    @ParameterizedTest
    @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, -1e300})
    void aTermThatIsNotAnOrdinaryNumberIsRefused(double term) {
        assertThatThrownBy(() -> of(List.of(1.0)).merge(of(List.of(term))).values())
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("diverged");
    }
}
