package dev.nudge.sim.evaluation;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ContextSpace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Function;

/** Decisions with their rewards and propensities, ready to be {@linkplain Evaluation evaluated}. */
public final class Log {
    /** With fewer agents, the differences between them cannot be measured well enough to widen an interval by. */
    private static final int MIN_AGENTS = 30;

    private final ContextSpace contexts;
    private final LoggedArms arms;
    private final Function<String, Arm> armNamed;
    private final List<LoggedDecision> rows;
    private final List<String> warnings;

    /**
     * @param armNamed reads the value of a fixed policy
     * @throws IllegalArgumentException if the rows can answer nothing
     */
    Log(
            ContextSpace contexts,
            LoggedArms arms,
            Function<String, Arm> armNamed,
            List<LoggedDecision> logged,
            List<String> warnings) {
        this.contexts = contexts;
        this.arms = arms;
        this.armNamed = armNamed;
        this.warnings = new ArrayList<>(warnings);
        this.rows = shuffledByAgent(withKnownChances(logged));
        long unrated = rows.stream().filter(row -> !row.isRated()).count();
        if (unrated == rows.size()) {
            throw new IllegalArgumentException(
                    "no row of the log has both a reward and a propensity, so there is nothing to estimate yet");
        }
        if (unrated > 0) {
            this.warnings.add("Without a reward: " + rows(unrated) + " of " + rows(rows.size())
                    + ". Each estimate is the mean among rated decisions.");
        }
    }

    static IllegalArgumentException noPropensities(String remedy) {
        return new IllegalArgumentException(
                "the log has no propensities. Without the chance with which each arm was chosen, a good"
                        + " arm cannot be told from one that was given to good customers. " + remedy);
    }

    /** Such as "1,200 rows". */
    static String rows(long count) {
        return String.format(Locale.ROOT, count == 1 ? "%,d row" : "%,d rows", count);
    }

    ContextSpace contexts() {
        return contexts;
    }

    LoggedArms arms() {
        return arms;
    }

    Arm armNamed(String value) {
        try {
            return armNamed.apply(value);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("the fixed arm '" + value + "' cannot be used: " + e.getMessage(), e);
        }
    }

    /** In a random order of agents, with each agent's rows together. */
    List<LoggedDecision> rows() {
        return rows;
    }

    List<String> warnings() {
        return warnings;
    }

    /**
     * Among continuous arms, a row with no propensity is a single point that the limits left, and it stays: it is part
     * of what the logged policy earned, and weighs nothing for any other. Rows from before the first propensity, and
     * such rows among discrete arms, were chosen with a chance that nobody knows.
     */
    private List<LoggedDecision> withKnownChances(List<LoggedDecision> logged) {
        long first = logged.stream()
                .filter(LoggedDecision::hasPropensity)
                .mapToLong(LoggedDecision::time)
                .min()
                .orElse(Long.MAX_VALUE);
        List<LoggedDecision> known = logged.stream()
                .filter(row -> row.hasPropensity() || (arms instanceof LoggedArms.Continuous && row.time() > first))
                .toList();
        if (known.size() < logged.size()) {
            warnings.add("Left out for having no propensity: " + rows(logged.size() - known.size()) + ".");
        }
        return known;
    }

    private List<LoggedDecision> shuffledByAgent(List<LoggedDecision> known) {
        long agents = known.stream()
                .map(LoggedDecision::agent)
                .distinct()
                .limit(MIN_AGENTS)
                .count();
        boolean byRow = agents < MIN_AGENTS && agents < known.size();
        if (byRow) {
            warnings.add(
                    "The log has fewer than " + MIN_AGENTS + " agents, so the intervals hold for these agents only.");
        }
        List<LoggedDecision> shuffled = new ArrayList<>(known.size());
        for (LoggedDecision row : known) {
            shuffled.add(row.withAgent(new SplittableRandom(byRow ? shuffled.size() : row.agent()).nextLong()));
        }
        shuffled.sort(Comparator.comparingLong(LoggedDecision::agent).thenComparingLong(LoggedDecision::time));
        return shuffled;
    }
}
