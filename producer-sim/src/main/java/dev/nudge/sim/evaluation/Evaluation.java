package dev.nudge.sim.evaluation;

import dev.nudge.bandit.Arm;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/**
 * What the logged policy, a random one, a freshly trained one and some fixed arms would have earned.
 *
 * @param rows how many rows of the log were used
 * @param warnings what was left out, and what else limits the estimates
 */
public record Evaluation(int rows, List<Estimate> policies, List<String> warnings) {
    /**
     * @param fixed the values of arms to give to everybody
     * @throws IllegalArgumentException if one of them is no arm
     */
    public static Evaluation of(Log log, List<String> fixed) {
        Weigher weigher = new Weigher(log);
        List<String> warnings = new ArrayList<>(log.warnings());
        List<Estimate> fixedArms = new ArrayList<>();
        for (String value : fixed) {
            Arm wanted = log.armNamed(value);
            Arm played = log.arms().nearest(wanted);
            if (log.arms() instanceof LoggedArms.Squares squares && squares.chance(wanted, played, 0) == 0) {
                warnings.add("The uniform policy never played " + value + ", so its nearest arm stands in: "
                        + Objects.requireNonNullElse(played.item(), Arrays.toString(played.values())) + ".");
            }
            fixedArms.add(Estimate.of(value, weigher.always(played)));
        }
        if (log.arms() instanceof LoggedArms.Continuous) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "The arms are continuous, so a row counts for an arm within %.1f%% of the range on either side.",
                    50 * weigher.window()));
        }
        List<Estimate> policies = new ArrayList<>(List.of(
                Estimate.of("logged", weigher.logged()),
                Estimate.of("random", weigher.random()),
                Estimate.of("learned", weigher.learned())));
        policies.addAll(fixedArms);
        return new Evaluation(log.rows().size(), policies, warnings);
    }
}
