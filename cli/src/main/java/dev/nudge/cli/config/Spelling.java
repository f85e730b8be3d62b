package dev.nudge.cli.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Finds what a user probably meant. */
public final class Spelling {
    private static final int FEW = 16;
    private static final int LONGEST = 100;

    private Spelling() {}

    /** Names the nearest valid name if it is near, and all of them if they are few. */
    public static String hint(String typed, Collection<String> valid) {
        String lower = typed.substring(0, Math.min(typed.length(), LONGEST)).toLowerCase(Locale.ROOT);
        Optional<String> guess = valid.stream()
                .sorted()
                .filter(name -> isNear(lower, name.toLowerCase(Locale.ROOT)))
                .min(Comparator.comparingInt(name -> distance(lower, name.toLowerCase(Locale.ROOT))));
        String choices = String.join(", ", valid);
        if (guess.isPresent()) {
            return "did you mean " + guess.get() + "?"
                    + (valid.size() > 1 && valid.size() <= FEW ? " The choices are " + choices : "");
        }
        if (valid.isEmpty() || valid.size() > FEW) {
            return "no name like it is known";
        }
        return (valid.size() == 1 ? "the only choice is " : "the choices are ") + choices;
    }

    /** One slip in three letters, or one name inside the other, as Oslo is in Europe/Oslo. */
    private static boolean isNear(String typed, String name) {
        int shorter = Math.min(typed.length(), name.length());
        return 3 * distance(typed, name) <= Math.max(typed.length(), name.length())
                || (shorter >= 3 && (name.contains(typed) || typed.contains(name)));
    }

    /** The fewest letters to add, drop, replace or swap with a neighbour. */
    private static int distance(String from, String to) {
        int[][] edits = new int[from.length() + 1][to.length() + 1];
        for (int i = 0; i <= from.length(); i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replace = edits[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replace, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[from.length()][to.length()];
    }
}
