package dev.nudge.bandit.internal.uniform;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Region;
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

    public UniformLearner(int features, Cover arms, double bonus, ArmStatistics statistics) {
        this.features = features;
        this.arms = arms;
        this.bonus = bonus;
        this.statistics = statistics;
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable) {
        int greedy = greedy();
        double best = statistics.estimate(greedy);
        int wanted = highestIndex(greedy, gap -> true);
        double wantedGap = best - statistics.estimate(wanted);
        int chosen = affordable.test(wantedGap) ? wanted : highestIndex(greedy, affordable);
        double estimate = statistics.estimate(chosen);
        Choice choice = new Choice(arms.arm(chosen), arms.arm(greedy), estimate, best - estimate, wantedGap);
        statistics.countDecision(arms.number(choice.arm()));
        return choice;
    }

    /** The arm with the best estimate. Ties go to the lowest number, so one untried arm stands for them all. */
    private int greedy() {
        int candidates = Math.min(statistics.tried() + 1, arms.size());
        double best = Double.NEGATIVE_INFINITY;
        int greedy = 0;
        for (int arm = 0; arm < candidates; arm++) {
            double estimate = statistics.estimate(arm);
            if (estimate > best && arms.isPlayable(arm)) {
                best = estimate;
                greedy = arm;
            }
        }
        return greedy;
    }

    /** The affordable arm with the highest estimate + bonus · √(2 ln t / N). Ties go to the lowest number. */
    private int highestIndex(int greedy, DoublePredicate affordable) {
        double best = statistics.estimate(greedy);
        int tried = Math.min(statistics.tried(), arms.size());
        if (tried < arms.size() && arms.isPlayable(tried) && affordable.test(best - statistics.estimate(tried))) {
            return tried;
        }
        double twoLogT = 2 * StrictMath.log((double) (statistics.decisions() + 1));
        double highest = Double.NEGATIVE_INFINITY;
        int chosen = greedy;
        for (int arm = 0; arm < tried; arm++) {
            double estimate = statistics.estimate(arm);
            double index = estimate + bonus * Math.sqrt(twoLogT / statistics.decisions(arm));
            if (index > highest && arms.isPlayable(arm) && affordable.test(best - estimate)) {
                highest = index;
                chosen = arm;
            }
        }
        return chosen;
    }

    @Override
    public void learn(double[] position, Arm arm, double reward) {
        statistics.addReward(arms.number(arm), reward);
    }

    @Override
    public Choice greedy(double[] position) {
        int greedy = greedy();
        return new Choice(arms.arm(greedy), arms.arm(greedy), statistics.estimate(greedy), 0, 0);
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
                        statistics.estimate(arm)))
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
