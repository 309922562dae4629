package backstep.support;

import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Supplier;

/** Runs work that belongs to one trade or one set, so that whatever goes wrong costs nothing else. */
public final class Attempt {
    private Attempt() {}

    public static <T> T of(Supplier<T> work, Function<Refusal, T> failed) {
        try {
            return work.get();
        } catch (Refusal refusal) {
            return failed.apply(refusal);
        } catch (OutOfMemoryError e) {
            return failed.apply(new Refusal("the trade did not fit in memory (" + e.getMessage() + ")"));
        } catch (CancellationException stopped) {
            throw stopped;
        } catch (RuntimeException | StackOverflowError e) {
            return failed.apply(new Refusal("the pricing failed with " + e));
        }
    }
}
