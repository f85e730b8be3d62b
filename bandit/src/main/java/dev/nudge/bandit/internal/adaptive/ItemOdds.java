package dev.nudge.bandit.internal.adaptive;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;

/**
 * The estimate of each listed item for one request, and its chance. An item's weight is about the likelihood that it is
 * as good as the greedy one, as in Maillard sampling. That explores much as Thompson sampling does, but has a formula.
 */
final class ItemOdds {
    /** An item is silent once it has missed this many answers in a row, plus {@link #PATIENCE} times √t. */
    private static final double LEAST_PATIENCE = 8;

    private static final double PATIENCE = 0.3;

    /** The normal tail is near exp(−z² / 2) / (1 + z). Many items each take such a chance, so a steeper fall does better. */
    private static final double GREEDINESS = 4;

    private static final double NO_EVIDENCE = StrictMath.exp(-ShiftTest.PROOF);

    /** As they are told. */
    final double[] estimates;

    final int greedy;

    private final ItemPool pool;
    private final List<ItemModel> items;
    private final Allowed allowed;

    /** The variance of the estimates. */
    final double spread;

    /**
     * @param items each with a forecast for the request
     * @param shared what they have in common, with the level
     * @param cell the counts of all of them together
     */
    ItemOdds(ItemPool pool, List<ItemModel> items, double shared, ItemModel cell, Allowed allowed) {
        this.pool = pool;
        this.items = items;
        this.allowed = allowed;
        this.estimates = new double[items.size()];
        double sum = 0;
        double squares = 0;
        for (ItemModel item : items) {
            sum += item.value;
            squares += item.value * item.value;
        }
        this.spread = Math.max(0, squares - sum * sum / items.size()) / items.size();
        double patience = (LEAST_PATIENCE + PATIENCE * Math.sqrt((double) cell.decisions))
                * Math.max(1, cell.decisions / (cell.rewards + 1.0));
        int best = -1;
        for (int i = 0; i < estimates.length; i++) {
            ItemModel item = items.get(i);
            // The decisions since the cell's last reward may be a burst whose answers are on their way.
            long missed = item.unanswered - cell.unanswered;
            // Where nobody answers, no reward can correct a hopeful estimate, so silence has to lower it.
            double silence = missed > patience ? (missed / patience - 1) * 4 * Math.sqrt(pool.noise() + spread) : 0;
            estimates[i] = pool.settings.reward().clip(shared + item.value - silence);
            best = (best < 0 || estimates[i] > estimates[best]) && !allowed.excludes(item.name) ? i : best;
        }
        this.greedy = best;
    }

    double gap(int item) {
        return estimates[greedy] - estimates[item];
    }

    record Draw(int item, double wantedGap, double chance) {}

    Draw draw(DoublePredicate affordable, double randomShare, SeededRandom random) {
        double[] unlimited = chances(gap -> true, randomShare);
        int wanted = pick(unlimited, random);
        double[] chances = affordable.test(largestGap()) ? unlimited : chances(affordable, randomShare);
        // No affordable item loses by the limit, so one that was wanted stands, and a second draw shares out the gains.
        int chosen = affordable.test(gap(wanted)) ? wanted : pick(gains(unlimited, chances), random);
        return new Draw(chosen, gap(wanted), chances[chosen]);
    }

    private static double[] gains(double[] before, double[] after) {
        double[] gains = new double[before.length];
        Arrays.setAll(gains, i -> after[i] > 0 ? Math.max(Double.MIN_NORMAL, after[i] - before[i]) : 0);
        return gains;
    }

    private static int pick(double[] chances, SeededRandom random) {
        double rest = 0;
        for (double chance : chances) {
            rest += chance;
        }
        rest *= random.next();
        int picked = 0;
        for (int i = 0; i < chances.length && rest >= 0; i++) {
            picked = chances[i] > 0 ? i : picked;
            rest -= chances[i];
        }
        return picked;
    }

    private double largestGap() {
        double lowest = estimates[greedy];
        for (double estimate : estimates) {
            lowest = Math.min(lowest, estimate);
        }
        return estimates[greedy] - lowest;
    }

    /** The chance of each item. Those that are not allowed or not affordable have none. */
    private double[] chances(DoublePredicate affordable, double randomShare) {
        double[] chances = new double[estimates.length];
        boolean[] payable = new boolean[estimates.length];
        double greedyDoubt = doubt(items.get(greedy));
        double total = 0;
        int count = 0;
        for (int i = 0; i < chances.length; i++) {
            payable[i] = !allowed.excludes(items.get(i).name) && affordable.test(gap(i));
            if (payable[i]) {
                chances[i] = weight(i, greedyDoubt);
                total += chances[i];
                count++;
            }
        }
        double deviation = Math.sqrt(pool.noise() + spread);
        double eagerness =
                pool.settings.bonus() > deviation ? 1 : pool.settings.bonus() / Math.max(deviation, Double.MIN_NORMAL);
        double even = randomShare + (1 - randomShare) * eagerness * ProbeSchedule.share(pool.age());
        for (int i = 0; i < chances.length; i++) {
            chances[i] = payable[i] ? (1 - even) * chances[i] / total + even / count : 0;
        }
        return chances;
    }

    private double weight(int number, double greedyDoubt) {
        if (gap(number) == 0) {
            return 1;
        }
        ItemModel item = items.get(number);
        if (item.constant().weight() == 0) {
            // Nothing is known of it, however alike the others are. It waits for the rewards that are on their way.
            return pool.settings.bonus() > 0 ? 1 / (1.0 + item.unanswered) / (1.0 + item.unanswered) : 0;
        }
        // Clicks and sales vary in proportion to their mean, so halfway between the two items they vary less.
        double height = Math.max(gap(number), estimates[greedy] - pool.outliers.lowest());
        double doubt = (doubt(item) + greedyDoubt) * (1 - gap(number) / height / 2);
        double z = gap(number) / pool.settings.boost() / Math.sqrt(doubt);
        // Evidence of a rise gives an item the odds that it has caught up, so that the test ends soon.
        double rising = item.evidence > 0 ? StrictMath.exp(item.evidence - ShiftTest.PROOF) - NO_EVIDENCE : 0;
        return Math.max(rising, z < 12 ? StrictMath.exp(-z * z / 2) / (1 + GREEDINESS * z) : 0);
    }

    /** The variance of an item's estimate: from chance, from how little it has been tried, and from a fall of the level. */
    private double doubt(ItemModel item) {
        double most = pool.settings.bonus() * pool.settings.bonus();
        double tried = item.constant().weight() + 1;
        double fall = Math.max(0, pool.level.fall() - item.checkedFall) / 2;
        return Math.min(most, (pool.noise() + item.noise()) / 2) * item.variance
                + Math.min(most, spread / (tried * tried) + fall * fall);
    }
}
