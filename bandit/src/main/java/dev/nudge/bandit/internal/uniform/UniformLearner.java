package dev.nudge.bandit.internal.uniform;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;

/** The loop of the paper's Algorithm 1, in one cell. Algorithm 2 is one of these for each cell. */
public final class UniformLearner implements Learner {
    private final int features;
    private final Cover arms;
    private final double bonus;
    private final ArmStatistics statistics;
    private final long seed;

    /** @param seed for the random share alone */
    public UniformLearner(int features, Cover arms, double bonus, ArmStatistics statistics, long seed) {
        this.features = features;
        this.arms = arms;
        this.bonus = bonus;
        this.statistics = statistics;
        this.seed = seed;
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable) {
        return decide(position, affordable, Allowed.ALL, 0);
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable, Allowed allowed, double randomShare) {
        int greedy = greedy(allowed);
        double best = statistics.estimate(greedy);
        int wanted = highestIndex(greedy, gap -> true, allowed);
        int chosen = affordable.test(best - statistics.estimate(wanted))
                ? wanted
                : highestIndex(greedy, affordable, allowed);
        double propensity = 1;
        if (randomShare > 0) {
            SeededRandom random = new SeededRandom(seed + statistics.decisions());
            int[] playable = IntStream.range(0, arms.size())
                    .filter(arm -> arms.isPlayable(arm, allowed))
                    .toArray();
            int[] payable = IntStream.of(playable)
                    .filter(arm -> affordable.test(best - statistics.estimate(arm)))
                    .toArray();
            int byIndex = chosen;
            if (random.next() < randomShare) {
                wanted = playable[random.below(playable.length)];
                chosen = affordable.test(best - statistics.estimate(wanted))
                        ? wanted
                        : payable[random.below(payable.length)];
            }
            propensity = (chosen == byIndex ? 1 - randomShare : 0) + randomShare / payable.length;
        }
        double estimate = statistics.estimate(chosen);
        Choice choice = new Choice(
                arms.arm(chosen, allowed),
                arms.arm(greedy, allowed),
                estimate,
                best - estimate,
                best - statistics.estimate(wanted),
                propensity);
        statistics.countDecision(arms.number(choice.arm()));
        return choice;
    }

    /** The arm with the best estimate. Ties go to the lowest number, so one untried arm stands for them all. */
    private int greedy(Allowed allowed) {
        double best = Double.NEGATIVE_INFINITY;
        int greedy = 0;
        for (int arm = 0; arm < Math.min(statistics.tried(), arms.size()); arm++) {
            double estimate = statistics.estimate(arm);
            if (estimate > best && arms.isPlayable(arm, allowed)) {
                best = estimate;
                greedy = arm;
            }
        }
        int untried = firstUntried(allowed);
        return untried < arms.size() && statistics.estimate(untried) > best ? untried : greedy;
    }

    /** The affordable arm with the highest estimate + bonus · √(2 ln t / N). Ties go to the lowest number. */
    private int highestIndex(int greedy, DoublePredicate affordable, Allowed allowed) {
        double best = statistics.estimate(greedy);
        int untried = firstUntried(allowed);
        if (untried < arms.size() && affordable.test(best - statistics.estimate(untried))) {
            return untried;
        }
        double twoLogT = 2 * StrictMath.log((double) (statistics.plays() + 1));
        double highest = Double.NEGATIVE_INFINITY;
        int chosen = greedy;
        for (int arm = 0; arm < Math.min(statistics.tried(), arms.size()); arm++) {
            double estimate = statistics.estimate(arm);
            long plays = statistics.plays(arm);
            double index = plays == 0 ? Double.POSITIVE_INFINITY : estimate + bonus * Math.sqrt(twoLogT / plays);
            if (index > highest && arms.isPlayable(arm, allowed) && affordable.test(best - estimate)) {
                highest = index;
                chosen = arm;
            }
        }
        return chosen;
    }

    /** At least the cover's size if there is none. */
    private int firstUntried(Allowed allowed) {
        int arm = statistics.tried();
        while (arm < arms.size() && !arms.isPlayable(arm, allowed)) {
            arm++;
        }
        return arm;
    }

    @Override
    public Choice follow(double[] position, Arm arm) {
        int number = arms.number(arm);
        statistics.countDecision(number);
        return new Choice(arm, arm, statistics.estimate(number), 0, 0);
    }

    @Override
    public void learn(double[] position, Arm arm, double reward) {
        statistics.addReward(arms.number(arm), reward);
    }

    @Override
    public Choice greedy(double[] position) {
        return greedy(position, Allowed.ALL);
    }

    @Override
    public Choice greedy(double[] position, Allowed allowed) {
        int greedy = greedy(allowed);
        Arm arm = arms.arm(greedy, allowed);
        return new Choice(arm, arm, statistics.estimate(greedy), 0, 0);
    }

    @Override
    public List<Region> regions() {
        double[] high = new double[features];
        Arrays.fill(high, 1);
        return IntStream.range(0, statistics.tried())
                .mapToObj(arm -> new Region(
                        new double[features],
                        high,
                        arms.corner(arm, false),
                        arms.corner(arm, true),
                        statistics.decisions(arm),
                        statistics.rewards(arm),
                        statistics.estimate(arm),
                        arms.item(arm)))
                .toList();
    }

    @Override
    public int size() {
        return statistics.tried();
    }

    @Override
    public long heapBytes() {
        return 32 + statistics.heapBytes() + arms.heapBytes();
    }

    @Override
    public void save(Entries entries) {
        statistics.save(entries);
        arms.save(entries);
    }

    @Override
    public void restore(long key, byte[] value) {
        if (!arms.restore(key, value)) {
            statistics.restore(key, value);
        }
    }
}
