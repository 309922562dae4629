package backstep.engine.approximation;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Those of a {@link RateView}. Any that the assets have come around them, so that a flag stays last. */
final class RateVariables implements ValueVariables {
    private final RateView view;
    private final double[] times;
    private final @Nullable ValueVariables assets;

    RateVariables(RateView view, double[] times, @Nullable ValueVariables assets) {
        this.view = view;
        this.times = times;
        this.assets = assets;
    }

    @Override
    public float[][] at(int date, float[][] spots, float[][] state) {
        float[][] ofRates = view.variables(times[date], state);
        if (assets == null) {
            return ofRates;
        }
        List<float[]> all = new ArrayList<>(List.of(assets.at(date, spots, view.withoutRates(state))));
        all.addAll(Math.min(assets.splined(), all.size() - (assets.endsWithFlag() ? 1 : 0)), List.of(ofRates));
        return all.toArray(float[][]::new);
    }

    @Override
    public int splined() {
        return assets == null ? view.size() : assets.splined() + 1;
    }

    @Override
    public boolean endsWithFlag() {
        return assets != null && assets.endsWithFlag();
    }
}
