package backstep.math.sampling;

import java.io.Serializable;
import java.util.List;

/** Answers with a loop. */
final class LocalWorkers implements Workers {
    @Override
    public ExactSum sum(int from, int to, Summand summand) {
        return summand.over(from, to);
    }

    @Override
    public <T extends Serializable> List<T> each(List<? extends Job<T>> jobs) {
        return jobs.stream().<T>map(Job::run).toList();
    }

    @Override
    public <Q extends Serializable> Store<Q> keep(int chunks, Store.Recipe<Q> recipe) {
        return recipe.open(0, chunks);
    }
}
