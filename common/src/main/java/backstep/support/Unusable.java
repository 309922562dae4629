package backstep.support;

/** A file, setting or call that cannot be used at all, so that nothing is priced. */
public final class Unusable extends RuntimeException {
    public Unusable(String message) {
        super(message);
    }

    public Unusable(String message, Throwable cause) {
        super(message, cause);
    }
}
