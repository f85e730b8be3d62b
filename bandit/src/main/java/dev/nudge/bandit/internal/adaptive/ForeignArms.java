package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.SeededRandom;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a cell knows about the arms that others chose: baselines, and those of a history. Their rewards speak for a range
 * of arms only if chance spread them over it. A fixed arm, or one that a rule derives from the context, would flatter or
 * defame its whole region, and leave the cell sure of arms that nobody has tried.
 */
final class ForeignArms {
    /** Arms cover a width if they scatter at least half as widely as even draws do, whose variance is width² / 12. */
    private static final double LEAST_VARIANCE = 1.0 / 48;

    private final int features;
    private final int armDims;
    private final boolean fewArms;

    /** Planes over the position: one of the reward, and one of each arm dimension. Null until the first reward. */
    private LinearEstimate @Nullable [] planes;

    /** The last baseline, and how many of its decisions have had no reward. */
    private long fingerprint;

    private long open;

    ForeignArms(Settings settings) {
        this.features = settings.features();
        this.armDims = settings.arms().axes().size();
        this.fewArms = settings.hasFewArms();
    }

    void countDecision(Arm arm) {

        open = fingerprint(arm) == fingerprint ? open + 1 : 1;
        fingerprint = fingerprint(arm);
    }

    /** Whether the last baseline was this arm, and waits for a reward. */
    boolean awaits(Arm arm) {
        return open > 0 && fingerprint(arm) == fingerprint;
    }

    boolean hasRewards() {
        return planes != null;
    }

    /** @param arms the whole space */
    void add(Arm arm, Lesson lesson, Patch arms) {
        open -= awaits(arm) ? 1 : 0;
        LinearEstimate[] all = planes();
        double[] offsets = offsets(lesson.position());
        all[0].add(offsets, lesson.reward());
        for (int dim = 0; dim < armDims; dim++) {
            all[1 + dim].add(offsets, arms.offset(dim, lesson.arm()[dim]));
        }
    }

    /** Whether the arms scatter over a share of one dimension, beyond what the position explains. */
    boolean covers(int dim, double width) {
        return planes != null && planes[1 + dim].variance >= LEAST_VARIANCE * width * width;
    }

    /** Whether they are a fair sample of a region. Among a few arms they always are, since each soon has its own. */
    boolean covers(Node leaf) {
        return fewArms
                || IntStream.range(0, armDims)
                        .allMatch(dim -> Double.isNaN(leaf.arms.cut(dim)) || covers(dim, leaf.width[features + dim]));
    }

    /** What they have earned at a position, less the level. There must have been a reward. */
    double forecast(double[] position) {
        return planes()[0].at(offsets(position));
    }

    private LinearEstimate[] planes() {
        if (planes == null) {
            planes = Stream.generate(() -> new LinearEstimate(features, 0))
                    .limit(1L + armDims)
                    .toArray(LinearEstimate[]::new);
        }
        return planes;
    }

    private static double[] offsets(double[] position) {
        return Arrays.stream(position).map(place -> place - 0.5).toArray();
    }

    private static long fingerprint(Arm arm) {
        long hash = 0;
        for (double value : arm.values()) {
            hash = SeededRandom.mix(hash + Double.doubleToLongBits(value) + 1);
        }
        return hash;
    }

    long heapBytes() {
        return 56 + (planes == null ? 0 : planes.length * (110 + 24L * features));
    }

    void write(EntryWriter out) {
        out.putLong(fingerprint).putLong(open).putByte(planes == null ? 0 : 1);
        for (int i = 0; planes != null && i < planes.length; i++) {
            planes[i].write(out);
        }
    }

    void read(StoredEntry in) {

        fingerprint = in.nextLong();
        open = in.count();
        if (in.flag()) {
            for (LinearEstimate plane : planes()) {
                plane.read(in);
            }
        }
    }
}
