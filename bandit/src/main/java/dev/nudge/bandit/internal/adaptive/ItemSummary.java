package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Items;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.List;

/**
 * What one partition's own rewards have taught it about {@link Items}.
 *
 * @param progress how many rewards it has had
 * @param errorWeight with {@code squaredErrors}, the sums behind the noise
 * @param eras with {@code weights} and {@code sums}, one for each coefficient, in the order of the terms' keys
 */
record ItemSummary(
        byte[] bytes,
        long progress,
        double errorWeight,
        double squaredErrors,
        long[] keys,
        int[] eras,
        double[] weights,
        double[] sums)
        implements Inbox.Message {
    static byte[] write(long rewards, double errorWeight, double squaredErrors, List<ItemTerms.Term> terms) {
        EntryWriter out = new EntryWriter(AdaptivePool.VERSION)
                .putLong(rewards)
                .putDoubles(errorWeight, squaredErrors)
                .putInt(terms.size());
        terms.forEach(term -> out.putLong(term.key()));
        for (ItemTerms.Term term : terms) {
            for (Coefficient coefficient : term.coefficients()) {
                coefficient.writeShared(out);
            }
        }
        return out.bytes();
    }

    static ItemSummary read(long key, byte[] bytes, ItemTerms terms) {
        StoredEntry in = new StoredEntry("a partition's summary", key, bytes, AdaptivePool.VERSION);
        long rewards = in.count();
        double errorWeight = in.size();
        double squaredErrors = in.size();
        long[] keys = new long[in.whole(bytes.length / Long.BYTES)];
        int coefficients = 0;
        for (int i = 0; i < keys.length; i++) {
            keys[i] = in.nextLong();
            in.require(keys[i] >= ItemTerms.FIRST_KEY);
            coefficients += terms.length(keys[i]);
        }
        int[] eras = new int[coefficients];
        double[] weights = new double[coefficients];
        double[] sums = new double[coefficients];
        for (int i = 0; i < coefficients; i++) {
            eras[i] = Coefficient.readEra(in);
            weights[i] = in.size();
            sums[i] = in.statistic();
        }
        in.end();
        return new ItemSummary(bytes, rewards, errorWeight, squaredErrors, keys, eras, weights, sums);
    }

    void addTo(ItemTerms terms) {
        int first = 0;
        for (long key : keys) {
            ItemTerms.Term term = terms.findOrAdd(key);
            for (int i = 0; term != null && i < term.coefficients().length; i++) {
                if (term.coefficients()[i].addOther(eras[first + i], weights[first + i], sums[first + i])) {
                    terms.markUnsaved(key);
                }
            }
            first += terms.length(key);
        }
    }
}
