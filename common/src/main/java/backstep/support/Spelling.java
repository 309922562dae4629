package backstep.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.Optional;

/** Finds the known name that a misspelt one was meant to be. */
public final class Spelling {
    /** Among many sorted names, a hint looks at only so many on each side, since a whole book may need one. */
    private static final int NEIGHBOURS = 250;

    private Spelling() {}

    /** A clause to append to a message, or empty where no name is close. */
    public static String hint(String text, Collection<String> known) {
        return meant(
                        text,
                        known.size() > 2 * NEIGHBOURS && known instanceof NavigableSet<String> sorted
                                ? around(text, sorted)
                                : known)
                .map(name -> " (did you mean " + Words.quote(name) + "?)")
                .orElse("");
    }

    private static List<String> around(String text, NavigableSet<String> names) {
        List<String> near = new ArrayList<>();
        for (Iterator<String> side : List.of(
                names.headSet(text, false).descendingIterator(),
                names.tailSet(text, true).iterator())) {
            for (int i = 0; i < NEIGHBOURS && side.hasNext(); i++) {
                near.add(side.next());
            }
        }
        return near;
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
                int distance = distance(lower, name.toLowerCase(Locale.ROOT), least);
                if (distance < least || (distance == least && best != null && name.compareTo(best) < 0)) {
                    best = name;
                    least = distance;
                }
            }
        }
        return Optional.ofNullable(best);
    }

    /** Any distance past {@code most} is given as one more than that, and is found early. */
    private static int distance(String a, String b, int most) {
        int[] older = new int[b.length() + 1];
        int[] old = new int[b.length() + 1];
        int[] edits = new int[b.length() + 1];
        Arrays.setAll(edits, j -> j);
        for (int i = 1; i <= a.length(); i++) {
            int[] free = older;
            older = old;
            old = edits;
            edits = free;
            edits[0] = i;
            int least = i;
            for (int j = 1; j <= b.length(); j++) {
                int replace = old[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[j] = Math.min(replace, 1 + Math.min(old[j], edits[j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[j] = Math.min(edits[j], older[j - 2] + 1);
                }
                least = Math.min(least, edits[j]);
            }
            if (least > most) {
                return most + 1;
            }
        }
        return Math.min(edits[b.length()], most + 1);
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
