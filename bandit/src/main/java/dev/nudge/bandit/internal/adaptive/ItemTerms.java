package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Items;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.SeededRandom;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The coefficients that the cells of a campaign share when its arms are {@link Items}. Each item has a main term, with a
 * constant and the features' polynomials, and a term for each segment value. The model of what all items have in common
 * is stored as one more item. A term is known by a hash of the names, which is also the key of its entry.
 */
final class ItemTerms {
    /** Above the keys of a pool's other entries. */
    static final long FIRST_KEY = 1L << 62;

    private static final long FIRST_SEGMENT_KEY = 3L << 61;

    /** The name of the common model, which no item can have. */
    static final String COMMON = "";

    /** Later pairs of an item and a segment value get no term. Their cells still have terms of their own. */
    private static final int MAX_SEGMENT_TERMS = 4096;

    /** The least prior variance of an item's constant, in units of the noise. */
    static final double ITEM_PRIOR = 0.05;

    /** That of all its straight slopes together, and that of a segment value. A bend has an eighth of it. */
    private static final double CONTEXT_PRIOR = ITEM_PRIOR / 8;

    /** What a summary takes for each coefficient. */
    private static final int COEFFICIENT_BYTES = 20;

    record Term(long key, Coefficient[] coefficients) {}

    private final int features;
    private final SortedMap<Long, Term> terms = new TreeMap<>();
    private final SortedSet<Long> unsaved = new TreeSet<>();
    private int segmentTerms;

    ItemTerms(int features) {
        this.features = features;
    }

    static long mainKey(String item) {
        return FIRST_KEY | SeededRandom.hash(1, item) >>> 3;
    }

    static long segmentKey(long mainKey, long segmentValue) {
        return FIRST_SEGMENT_KEY | SeededRandom.mix(mainKey + SeededRandom.mix(segmentValue)) >>> 3;
    }

    private static boolean isMain(long key) {
        return key < FIRST_SEGMENT_KEY;
    }

    /** A cell's own constant, and its slope along each feature. */
    Coefficient[] cellTerm() {
        Coefficient[] term = new Coefficient[1 + features];
        Arrays.setAll(term, i -> new Coefficient(CONTEXT_PRIOR / 8 / (i == 0 ? 1 : features), Trend.CELL_TRUST));
        return term;
    }

    int length(long key) {
        return isMain(key) ? 1 + CellInputs.DEGREE * features : 1;
    }

    /** The coefficients of a term that has had no reward. */
    Coefficient[] blank(long key) {
        Coefficient[] blank = new Coefficient[length(key)];
        if (isMain(key)) {
            blank[0] = new Coefficient(key == mainKey(COMMON) ? 1e9 : ITEM_PRIOR, 1);
        } else {
            blank[0] = new Coefficient(CONTEXT_PRIOR, Trend.SHARED_TRUST);
        }
        for (int i = 1; i < blank.length; i++) {
            int bends = (i - 1) % CellInputs.DEGREE;
            blank[i] = new Coefficient(CONTEXT_PRIOR / features / (bends == 0 ? 1 : 8 * bends), Trend.SHARED_TRUST);
        }
        return blank;
    }

    /** How many terms there are. None is ever removed. */
    int size() {
        return terms.size();
    }

    @Nullable
    Term find(long key) {
        return terms.get(key);
    }

    boolean hasRoomFor(long key) {
        return isMain(key) || segmentTerms < MAX_SEGMENT_TERMS;
    }

    /** Null if the term is new and there is no room for it. */
    @Nullable
    Term findOrAdd(long key) {
        if (!terms.containsKey(key) && hasRoomFor(key)) {
            add(key);
            unsaved.add(key);
        }
        return terms.get(key);
    }

    private Term add(long key) {
        Term term = new Term(key, blank(key));
        terms.put(key, term);
        segmentTerms += isMain(key) ? 0 : 1;
        return term;
    }

    void markUnsaved(long key) {
        unsaved.add(key);
    }

    void forgetOthers() {
        for (Term term : terms.values()) {
            for (Coefficient coefficient : term.coefficients) {
                coefficient.forgetOthers();
            }
        }
    }

    /** The terms that this partition has taught, as many as fit in so many bytes. The items' main terms go first. */
    List<Term> taught(List<String> items, int bytes) {
        Stream<Term> main = Stream.concat(Stream.of(COMMON), items.stream())
                .flatMap(item -> Stream.ofNullable(find(mainKey(item))));
        List<Term> taught = new ArrayList<>();
        int room = bytes;
        for (Term term : Stream.concat(main, terms.tailMap(FIRST_SEGMENT_KEY).values().stream())
                .toList()) {
            int size = Long.BYTES + COEFFICIENT_BYTES * term.coefficients.length;
            if (term.coefficients[0].hasOwnRewards() && size <= room) {
                taught.add(term);
                room -= size;
            }
        }
        return taught;
    }

    long heapBytes() {
        return 200 + 190L * terms.size() + 84L * CellInputs.DEGREE * features * (terms.size() - segmentTerms);
    }

    void save(Learner.Entries entries) {
        for (long key : unsaved) {
            EntryWriter out = new EntryWriter(AdaptivePool.VERSION);
            Trend.write(out, Objects.requireNonNull(terms.get(key)).coefficients);
            entries.put(key, out.bytes());
        }
        unsaved.clear();
    }

    void restore(long key, StoredEntry in) {
        Trend.read(in, add(key).coefficients);
        in.end();
    }
}
