package backstep.math.kernel;

/**
 * A vector loop between a row of whole numbers and one of floats. Like a {@link RowLoop}, and for the same reason, each is
 * reached through one call site that the JIT cannot inline.
 */
interface WordLoop {
    /** {@code a} and {@code b} are whole numbers, or the bits of floats. */
    void run(int[] words, float[] row, int a, int b);

    static void call(WordLoop loop, int[] words, float[] row, int a, int b) {
        loop.run(words, row, a, b);
    }
}
