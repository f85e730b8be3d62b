package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.SeededRandom;
import org.jspecify.annotations.Nullable;

/** The options that a decision may take, each with its chance. A null region stands for the band. */
final class Lottery {
    private final @Nullable Node[] options;
    private final double[] chances;
    private int size;

    Lottery(int capacity) {
        this.options = new Node[capacity];
        this.chances = new double[capacity];
    }

    void add(@Nullable Node option, double chance) {
        int at = 0;
        while (at < size && options[at] != option) {
            at++;
        }
        if (chance > 0) {
            options[at] = option;
            chances[at] += chance;
            size = Math.max(size, at + 1);
        }
    }

    int size() {
        return size;
    }

    @Nullable
    Node option(int number) {
        return options[number];
    }

    double chance(int number) {
        return chances[number];
    }

    void replace(int number, @Nullable Node option) {
        options[number] = option;
    }

    /** The number of a random option. */
    int draw(SeededRandom random) {
        double rest = random.next();
        int number = 0;
        while (number < size - 1 && rest >= chances[number]) {
            rest -= chances[number++];
        }
        return number;
    }
}
