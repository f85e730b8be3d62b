package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;

/**
 * One reward as the regions learn it.
 *
 * @param cell a hash that is the same for all shards of its cell
 * @param arm in the coordinates of a {@link Patch}
 * @param reward within the outlier limit, and less the level, except on its way between shards
 */
record Lesson(long cell, double[] position, double[] arm, double reward) {
    static int bytes(Settings settings) {
        return Double.BYTES * (2 + settings.features() + settings.armCoordinates());
    }

    Lesson plus(double level) {
        return new Lesson(cell, position, arm, reward + level);
    }

    void write(EntryWriter out) {
        out.putLong(cell).putDoubles(position).putDoubles(arm).putDoubles(reward);
    }

    static Lesson read(StoredEntry in, Settings settings) {
        long cell = in.nextLong();
        double[] position = new double[settings.features()];
        double[] arm = new double[settings.armCoordinates()];
        Arrays.setAll(position, i -> in.statistic());
        Arrays.setAll(arm, i -> in.value());
        return new Lesson(cell, position, arm, in.statistic());
    }
}
