package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * What one partition's own rewards have taught its trend.
 *
 * @param rewards how many it has had
 * @param keys of the segment values whose terms follow the trend's own
 * @param eras with {@code weights} and {@code sums}, one for each coefficient, by term and then by model
 * @param lessons the last of {@code lessonCount}, for the other shards of its cells
 */
record Summary(
        byte[] bytes,
        long rewards,
        double[] trendSums,
        long[] keys,
        int[] eras,
        double[] weights,
        double[] sums,
        long lessonCount,
        List<Lesson> lessons)
        implements Inbox.Message {
    @Override
    public long progress() {
        return rewards + lessonCount;
    }

    static byte[] write(long rewards, Trend trend, SegmentTerms segments, LessonLog lessons) {
        List<Map.Entry<Long, SegmentTerms.Term>> taught = segments.all().entrySet().stream()
                .filter(entry -> entry.getValue().coefficients[Trend.HEIGHT].hasOwnRewards())
                .toList();
        EntryWriter out = new EntryWriter(AdaptivePool.VERSION).putLong(rewards);
        trend.writeSums(out);
        out.putInt(taught.size());
        taught.forEach(entry -> out.putLong(entry.getKey()));
        for (Coefficient[] term : trend.terms) {
            write(out, term);
        }
        taught.forEach(entry -> write(out, entry.getValue().coefficients));
        lessons.send(out);
        return out.bytes();
    }

    private static void write(EntryWriter out, Coefficient[] term) {
        for (Coefficient coefficient : term) {
            coefficient.writeShared(out);
        }
    }

    static Summary read(long key, byte[] bytes, Trend trend, Settings settings) {
        StoredEntry in = new StoredEntry("a partition's summary", key, bytes, AdaptivePool.VERSION);
        long rewards = in.count();
        double[] trendSums = trend.readSums(in);
        long[] keys = new long[in.whole(SegmentTerms.MAX_VALUES)];
        for (int i = 0; i < keys.length; i++) {
            keys[i] = in.nextLong();
            in.require(keys[i] >= SegmentTerms.FIRST_KEY);
        }
        int[] eras = new int[(trend.terms.length + keys.length) * (1 + trend.armDims)];
        double[] weights = new double[eras.length];
        double[] sums = new double[eras.length];
        for (int i = 0; i < eras.length; i++) {
            eras[i] = Coefficient.readEra(in);
            weights[i] = in.size();
            sums[i] = in.statistic();
        }
        long lessonCount = in.count();
        List<Lesson> lessons = new ArrayList<>();
        for (int left = in.whole(LessonLog.capacity(settings)); left > 0; left--) {
            lessons.add(Lesson.read(in, settings));
        }
        in.end();
        return new Summary(bytes, rewards, trendSums, keys, eras, weights, sums, lessonCount, lessons);
    }

    /** Adds it to what another partition knows, and says whether it brought news of a shift in the hill's place. */
    boolean addTo(Trend trend, SegmentTerms segments) {
        trend.addOther(trendSums);
        boolean shifted = false;
        for (int i = 0; i < trend.terms.length; i++) {
            for (int model = 0; model <= trend.armDims; model++) {
                shifted |= addTo(trend.terms[i], i, model) && model != Trend.HEIGHT;
            }
        }
        for (int i = 0; i < keys.length; i++) {
            SegmentTerms.Term term = segments.findOrAdd(keys[i]);
            for (int model = 0; term != null && model <= trend.armDims; model++) {
                term.unsaved |= addTo(term.coefficients, trend.terms.length + i, model);
            }
        }
        return shifted;
    }

    private boolean addTo(Coefficient[] term, int number, int model) {
        int at = number * term.length + model;
        return term[model].addOther(eras[at], weights[at], sums[at]);
    }
}
