package backstep.product.note;

/** When the knock-in barrier is looked at. */
public enum Watch {
    MATURITY,
    OBSERVATION,
    DAILY,
    CONTINUOUS
}
