package backstep.math.sampling;

import java.io.Serializable;
import java.util.List;

/** Where work runs. Every implementation gives the same bits. */
public interface Workers {
    /** This thread. */
    static Workers local() {
        return new LocalWorkers();
    }

    /** Every core of this machine. */
    static Workers threads() {
        return new ThreadWorkers(Runtime.getRuntime().availableProcessors());
    }

    ExactSum sum(int from, int to, Summand summand);

    /** Runs each job whole on one core. */
    <T extends Serializable> List<T> each(List<? extends Job<T>> jobs);

    /** One store over all the chunks, however many hold its parts. */
    <Q extends Serializable> Store<Q> keep(int chunks, Store.Recipe<Q> recipe);

    default <T extends Serializable> T one(Job<T> job) {
        return each(List.of(job)).get(0);
    }

    /** Work for one core. */
    interface Job<T> extends Serializable {
        T run();
    }
}
