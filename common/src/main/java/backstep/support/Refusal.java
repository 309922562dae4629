package backstep.support;

/** Why one trade, or one of its outputs, cannot be produced. It fails that row and no other. */
public final class Refusal extends RuntimeException {
    private final String column;

    /** A cause that no one column of the trade is to blame for. */
    public Refusal(String cause) {
        this("", cause);
    }

    public Refusal(String column, String cause) {
        super(cause, null, false, false);
        this.column = column;
    }

    /** The trade's column to look at, or empty. */
    public String column() {
        return column;
    }

    public String reason() {
        return String.valueOf(getMessage());
    }
}
