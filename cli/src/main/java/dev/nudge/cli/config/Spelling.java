package dev.nudge.cli.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** Finds what a user probably meant. */
public final class Spelling {
    private static final int FEW = 8;
    private static final int LONGEST = 100;

    private Spelling() {}

    /** Names the nearest valid name, and all of them if they are few. */
    public static String hint(String typed, Collection<String> valid) {
        String lower = typed.substring(0, Math.min(typed.length(), LONGEST)).toLowerCase(Locale.ROOT);
        String nearest = valid.stream()
                .sorted()
                .min(Comparator.comparingInt(name -> distance(lower, name.toLowerCase(Locale.ROOT))))
                .orElseThrow();
        return "did you mean " + nearest + "?"
                + (valid.size() > 1 && valid.size() <= FEW ? " The choices are " + String.join(", ", valid) : "");
    }

    private static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[to.length()];
    }
}
