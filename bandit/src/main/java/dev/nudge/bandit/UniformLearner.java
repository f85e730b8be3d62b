package dev.nudge.bandit;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;

/** The loop of the paper's Algorithm 1, in one cell. Algorithm 2 is one of these for each cell. */
final class UniformLearner implements Learner {
    private final int features;
    private final ArmGrid arms;
    private final double bonus;
    private final ArmStatistics statistics;

    UniformLearner(int features, ArmGrid arms, double bonus, ArmStatistics statistics) {
        this.features = features;
        this.arms = arms;
        this.bonus = bonus;
        this.statistics = statistics;
    }

    @Override
    public Choice decide(double[] position, DoublePredicate affordable) {
        int greedy = statistics.greedy();
        double best = statistics.estimate(greedy);
        int wanted = highestIndex(best, gap -> true);
        double wantedGap = best - statistics.estimate(wanted);
        int arm = affordable.test(wantedGap) ? wanted : highestIndex(best, affordable);
        double estimate = statistics.estimate(arm);
        statistics.countDecision(arm);
        return new Choice(arms.arm(arm), arms.arm(greedy), estimate, best - estimate, wantedGap);
    }

    /** The affordable arm with the highest estimate + bonus · √(2 ln t / N). Ties go to the lowest number. */
    private int highestIndex(double best, DoublePredicate affordable) {
        int tried = statistics.tried();
        if (tried < arms.size() && affordable.test(best - statistics.estimate(tried))) {
            return tried;
        }
        double twoLogT = 2 * StrictMath.log((double) (statistics.decisions() + 1));
        double highest = Double.NEGATIVE_INFINITY;
        int chosen = 0;
        for (int arm = 0; arm < tried; arm++) {
            double estimate = statistics.estimate(arm);
            double index = estimate + bonus * Math.sqrt(twoLogT / statistics.decisions(arm));
            if (index > highest && affordable.test(best - estimate)) {
                highest = index;
                chosen = arm;
            }
        }
        return chosen;
    }

    @Override
    public void learn(double[] position, Arm arm, double reward, double paid) {
        statistics.addReward(arms.number(arm), reward);
    }

    @Override
    public Choice greedy(double[] position) {
        int greedy = statistics.greedy();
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
                        arms.corner(arm, -1),
                        arms.corner(arm, 1),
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
    public void save(Entries entries) {
        statistics.save(entries);
    }

    @Override
    public void restore(long key, byte[] value) {
        statistics.restore(key, value);
    }
}
