package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.internal.EntryWriter;
import dev.nudge.bandit.internal.SeededRandom;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The adaptive policy in one cell whose arms are {@link Items}. An item's estimate is the level, plus a model of what all
 * items have in common, plus its own {@link ItemModel}. {@link ItemOdds} turns the estimates into chances.
 *
 * <p>Key 0 holds the cell's state, and the next keys its items, in the order in which it first met them. A learner that is
 * in no pool stores its own under the keys from {@link #OWN_POOL} up.
 */
public final class ItemLearner implements Learner {
    private static final long OWN_POOL = 1L << 61;

    private final ItemPool pool;
    private final boolean alone;
    private final long seed;
    private final CellInputs cell;
    private final double[] inputs;
    private final ItemModel common;
    private final List<ItemModel> listed;
    private final Map<String, ItemModel> byName = new HashMap<>();

    /** The key of each item that has had a decision or a reward, be it still listed or not. */
    private final Map<ItemModel, Long> keys = new LinkedHashMap<>();

    private final Set<ItemModel> unsaved = new LinkedHashSet<>();
    private long changes;

    /** A learner that is in no pool. */
    public ItemLearner(Settings settings) {
        this(new ItemPool(settings, 1), new CellInputs(settings), 0, true);
    }

    ItemLearner(ItemPool pool, List<String> segmentValues, int square, int shard) {
        this(
                pool,
                new CellInputs(pool.settings, segmentValues, square),
                SeededRandom.seed(segmentValues, square, shard),
                false);
    }

    private ItemLearner(ItemPool pool, CellInputs cell, long seed, boolean alone) {
        this.pool = pool;
        this.alone = alone;
        this.seed = seed;
        this.cell = cell;
        this.inputs = new double[2 + (CellInputs.DEGREE + 1) * pool.settings.features() + cell.segmentKeys.length];
        Arrays.fill(inputs, 1);
        this.common = newModel(ItemTerms.COMMON);
        this.listed = pool.items.stream().map(this::model).toList();
    }

    private ItemModel model(@Nullable String name) {
        return byName.computeIfAbsent(Objects.requireNonNull(name, "the arm names no item"), this::newModel);
    }

    private ItemModel newModel(String name) {
        return new ItemModel(name, pool.terms, cell.segmentKeys, !alone && pool.settings.hasCells());
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable) {
        return decide(position, affordable, Allowed.ALL, 0);
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable, Allowed allowed, double randomShare) {
        ItemOdds odds = odds(position, allowed);
        ItemOdds.Draw draw = odds.draw(affordable, randomShare, new SeededRandom(seed + common.decisions));
        int chosen = draw.item();
        ItemModel item = listed.get(chosen);
        item.unanswered++;
        common.unanswered++;
        countDecision(item);
        Arm arm = arm(item);
        Arm greedyArm = odds.gap(chosen) == 0 ? arm : arm(listed.get(odds.greedy));
        return new Choice(arm, greedyArm, odds.estimates[chosen], odds.gap(chosen), draw.wantedGap(), draw.chance());
    }

    @Override
    public Choice follow(double[] position, Arm arm) {
        ItemModel item = model(arm.item());
        double estimate = estimate(item, moveTo(position));
        countDecision(item);
        return new Choice(arm, arm, estimate, 0, 0);
    }

    private void countDecision(ItemModel item) {
        item.decisions++;
        common.decisions++;
        markUnsaved(item);
    }

    @Override
    public void learn(double[] position, Arm arm, double reported) {
        ItemModel item = model(arm.item());
        pool.prepare();
        common.addTerms();
        item.addTerms();
        ItemOdds odds = odds(position, Allowed.ALL);
        ItemModel greedy = listed.get(odds.greedy);
        double noise = pool.noise();
        item.forecast(inputs, noise, pool.tightness());
        double error = pool.outliers.limited(reported) - pool.level.value() - common.value - item.value;
        double doubt = 1 + common.variance + item.variance;
        // The level follows what all items share, so the common model must not look for shifts as well.
        common.add(inputs, error, doubt, false);
        item.add(inputs, error, doubt, true);
        double deviation = Math.sqrt(item.noise() * doubt);
        if (deviation > 0 && item.hasCaughtUp(error / deviation, (greedy.value - item.value) / deviation)) {
            changes++;
            pool.countChange();
        }
        item.countError(error * error / doubt);
        pool.countReward(error * error / doubt, odds.spread);
        item.checkedFall += RiseWatch.confirmed(
                pool.level.fall() - item.checkedFall, noise, item.constant().weight());
        if (item == greedy) {
            pool.level.add(error, 1 / doubt);
        }
        item.rewards++;
        item.unanswered = 0;
        common.unanswered = 0;
        // The cell's count of answers leaves out history, which would hide how many decisions go unanswered.
        common.rewards = Math.min(common.decisions, common.rewards + 1);
        markUnsaved(item);
    }

    private void markUnsaved(ItemModel item) {
        keys.putIfAbsent(item, keys.size() + 1L);
        unsaved.add(item);
    }

    @Override
    public Choice greedy(double[] position) {
        return greedy(position, Allowed.ALL);
    }

    @Override
    public Choice greedy(double[] position, Allowed allowed) {
        ItemOdds odds = odds(position, allowed);
        Arm arm = arm(listed.get(odds.greedy));
        return new Choice(arm, arm, odds.estimates[odds.greedy], 0, 0);
    }

    private ItemOdds odds(double[] position, Allowed allowed) {
        double shared = moveTo(position);
        double noise = pool.noise();
        double tightness = pool.tightness();
        for (ItemModel item : listed) {
            item.forecast(inputs, noise, tightness);
        }
        return new ItemOdds(pool, listed, shared, common, allowed);
    }

    /** Sets the inputs, and returns the part of the reward that all items share there. */
    private double moveTo(double[] position) {
        pool.prepare();
        cell.polynomials(position, inputs);
        for (int feature = 0; feature < position.length; feature++) {
            inputs[inputs.length - position.length + feature] = CellInputs.slope(position[feature]);
        }
        common.forecast(inputs, pool.noise(), pool.tightness());
        RewardRules reward = pool.settings.reward();
        return pool.hasRewards() ? pool.level.value() + common.value : (reward.min() + reward.max()) / 2;
    }

    private double estimate(ItemModel item, double shared) {
        item.forecast(inputs, pool.noise(), pool.tightness());
        return pool.settings.reward().clip(shared + item.value);
    }

    private static Arm arm(ItemModel item) {
        return new Arm(new double[0], item.name);
    }

    /** One for each listed item, and then one for each that it met before it left the list. */
    @Override
    public List<Region> regions() {
        int features = pool.settings.features();
        double shared = moveTo(DoubleStream.generate(() -> 0.5).limit(features).toArray());
        double[] high = DoubleStream.generate(() -> 1).limit(features).toArray();
        return Stream.concat(listed.stream(), keys.keySet().stream())
                .distinct()
                .map(item -> new Region(
                        new double[features],
                        high,
                        new double[0],
                        new double[0],
                        item.decisions,
                        item.rewards,
                        estimate(item, shared),
                        item.name))
                .toList();
    }

    @Override
    public long changes() {
        return changes;
    }

    @Override
    public int size() {
        return 1 + keys.size();
    }

    @Override
    public long heapBytes() {
        return 500
                + (byName.size() + 1) * (common.heapBytes() + 40)
                + 60L * keys.size()
                + (alone ? pool.heapBytes() : 0);
    }

    @Override
    public void save(Entries entries) {
        if (!unsaved.isEmpty()) {
            EntryWriter state = new EntryWriter(AdaptivePool.VERSION).putLong(changes);
            common.write(state);
            entries.put(0, state.bytes());
        }
        for (ItemModel item : unsaved) {
            EntryWriter out = new EntryWriter(AdaptivePool.VERSION).putText(item.name);
            item.write(out);
            entries.put(Objects.requireNonNull(keys.get(item)), out.bytes());
        }
        unsaved.clear();
        if (alone) {
            pool.save((key, value) -> entries.put(key == 0 ? OWN_POOL : key, value));
        }
    }

    @Override
    public void restore(long key, byte[] value) {
        if (key >= OWN_POOL) {
            // A learner in a pool has no use for the pool of one that was alone.
            (alone ? pool : new ItemPool(pool.settings, 1)).restore(key == OWN_POOL ? 0 : key, value);
            return;
        }
        StoredEntry in = new StoredEntry("a cell's item", key, value, AdaptivePool.VERSION);
        if (key == 0) {
            changes = in.count();
            common.read(in);
        } else {
            ItemModel item = model(in.text());
            in.require(key == keys.size() + 1 && keys.put(item, key) == null);
            item.read(in);
        }
        in.end();
    }
}
