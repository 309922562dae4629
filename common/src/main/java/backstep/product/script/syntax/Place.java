package backstep.product.script.syntax;

import backstep.support.Refusal;

/** Where something is written in a script. Lines and columns count from 1. */
public record Place(String file, int line, int column) {
    public String describe(String cause) {
        return file + ", line " + line + ", column " + column + ": " + cause;
    }

    public Refusal fault(String cause) {
        return new Refusal("product", describe(cause));
    }
}
