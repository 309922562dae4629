package backstep.support;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/** Finds the known name that a misspelt one was meant to be. */
public final class Spelling {
    private Spelling() {}

    /** A clause to append to a message, or empty where no name is close. */
    public static String hint(String text, Collection<String> known) {
        return meant(text, known)
                .map(name -> " (did you mean " + Words.quote(name) + "?)")
                .orElse("");
    }

    /** The nearest name, allowing one edit in three characters. */
    public static Optional<String> meant(String text, Collection<String> known) {
        return nearest(text, known, Math.min(Math.min(4, text.length() - 1), Math.max(1, text.length() / 3)));
    }

    /** The nearest name within so many edits, ignoring case. A swap of neighbours is one edit. */
    public static Optional<String> nearest(String text, Collection<String> known, int edits) {
        String lower = text.toLowerCase(Locale.ROOT);
        String best = null;
        int least = edits + 1;
        for (String name : known) {
            if (Math.abs(name.length() - text.length()) <= edits && !name.equals(text)) {
                int distance = distance(lower, name.toLowerCase(Locale.ROOT));
                if (distance < least || (distance == least && best != null && name.compareTo(best) < 0)) {
                    best = name;
                    least = distance;
                }
            }
        }
        return Optional.ofNullable(best);
    }

    private static int distance(String a, String b) {
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replace, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }

    /** A header as it is compared: in lower case, and without spacing or signs. */
    public static String bare(String header) {
        StringBuilder bare = new StringBuilder();
        for (int i = 0; i < header.length(); i++) {
            if (Character.isLetterOrDigit(header.charAt(i))) {
                bare.append(Character.toLowerCase(header.charAt(i)));
            }
        }
        return bare.toString();
    }
}
