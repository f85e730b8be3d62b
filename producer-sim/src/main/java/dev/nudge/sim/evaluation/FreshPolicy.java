package dev.nudge.sim.evaluation;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.campaign.Pricing;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** The adaptive policy with default settings, taught by a log alone. */
final class FreshPolicy {
    private final Campaign campaign;
    private final Pool pool;
    private final Map<Cell, Learner> learners = new HashMap<>();
    private final Predicate<Arm> isKnown;

    private FreshPolicy(Log log, DoubleSummaryStatistics rewards) {
        ArmSpace arms = log.arms().space();
        RewardRules rules = new RewardRules(
                rewards.getMin(), rewards.getMax() > rewards.getMin() ? rewards.getMax() : rewards.getMin() + 1);
        Policy policy = new AdaptivePolicy(
                log.contexts(),
                arms,
                rules,
                AdaptivePolicy.defaultCellsPerAxis(log.contexts()),
                rules.max() - rules.min());
        Pricing free = new Pricing(null, 1, Pricing.UNLIMITED, Pricing.UNLIMITED, Pricing.Period.TOTAL);
        campaign = new Campaign("log", log.contexts(), arms, rules, policy, 0, free);
        pool = policy.pool();
        Set<String> names = arms instanceof Items items ? new HashSet<>(items.names()) : Set.of();
        isKnown = arm -> names.isEmpty() || names.contains(arm.item());
    }

    /**
     * The greedy arm for each row of the log's second half. The policy learns from the first half, and from each later
     * agent only after it has chosen for all of that agent's rows. So no row is judged by a policy that has seen it.
     */
    static List<Arm> choices(Log log, DoubleSummaryStatistics rewards) {
        FreshPolicy policy = new FreshPolicy(log, rewards);
        List<LoggedDecision> rows = log.rows();
        List<Arm> choices = new ArrayList<>();
        int start = 0;
        for (int end = 1; end <= rows.size(); end++) {
            if (end == rows.size() || rows.get(end).agent() != rows.get(start).agent()) {
                List<LoggedDecision> ofAgent = rows.subList(start, end);
                if (start >= rows.size() / 2) {
                    ofAgent.forEach(row -> choices.add(log.arms().nearest(policy.choose(row))));
                }
                ofAgent.forEach(policy::learn);
                start = end;
            }
        }
        return choices;
    }

    private Arm choose(LoggedDecision row) {
        Grid.Snapped context = campaign.grid().snap(row.features(), row.segments());
        return learner(context.cell()).greedy(context.position()).arm();
    }

    private void learn(LoggedDecision row) {
        if (row.isRated() && isKnown.test(row.arm())) {
            Grid.Snapped context = campaign.grid().snap(row.features(), row.segments());
            learner(context.cell()).observe(context.position(), row.arm(), row.reward());
        }
    }

    private Learner learner(Cell cell) {
        return learners.computeIfAbsent(cell, absent -> pool.learner(cell.segments(), cell.square()));
    }
}
