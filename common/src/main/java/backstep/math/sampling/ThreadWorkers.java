package backstep.math.sampling;

import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Answers on the JVM's common pool, in so many parts. */
record ThreadWorkers(int parts) implements Workers {
    private record Range(int from, int to) {}

    private List<Range> ranges(int from, int to) {
        int count = Math.max(1, Math.min(parts, to - from));
        return IntStream.range(0, count)
                .mapToObj(i -> new Range(
                        from + (int) ((long) (to - from) * i / count), from + (int) ((to - from) * (i + 1L) / count)))
                .toList();
    }

    private static <T> ExactSum total(List<T> parts, Function<T, ExactSum> sum) {
        return parts.parallelStream().map(sum).toList().stream()
                .reduce(ExactSum::merge)
                .orElseThrow();
    }

    @Override
    public ExactSum sum(int from, int to, Summand summand) {
        return total(ranges(from, to), range -> summand.over(range.from(), range.to()));
    }

    @Override
    public <T extends Serializable> List<T> each(List<? extends Job<T>> jobs) {
        return jobs.parallelStream().<T>map(Job::run).toList();
    }

    @Override
    public <Q extends Serializable> Store<Q> keep(int chunks, Store.Recipe<Q> recipe) {
        List<Store<Q>> stores = ranges(0, chunks).stream()
                .map(range -> recipe.open(range.from(), range.to()))
                .toList();
        return new Store<>() {
            @Override
            public ExactSum answer(Q question) {
                return total(stores, store -> store.answer(question));
            }

            @Override
            public void close() {
                stores.forEach(Store::close);
            }
        };
    }
}
