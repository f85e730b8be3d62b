package dev.nudge.sim.experiment;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.lift.GroupSums;
import dev.nudge.bandit.lift.Lift;
import dev.nudge.bandit.lift.LiftSums;
import dev.nudge.sim.problem.Problem;
import dev.nudge.sim.problem.Request;
import dev.nudge.sim.problem.Scenario;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;

/**
 * One run of a scenario in memory.
 *
 * @param regret the running total at each of the {@link #checkpoints}, as is {@code compensation}
 * @param paid how many decisions had a gap
 * @param surprise reward minus estimate, summed over those decisions, with any known drift taken off the reward
 * @param largestCell the most entries that one cell held at the end
 * @param changes how many the cells detected
 * @param lifts at each checkpoint, if the campaign has a control group. Regret then counts the learning group only.
 */
public record Trial(
        double[] regret,
        double[] compensation,
        long paid,
        double surprise,
        int largestCell,
        long changes,
        List<Lift> lifts) {
    private static final int CHECKPOINTS = 200;

    private record Late(Partitions.Member member, double[] position, Arm arm, double reward, boolean ofBaseline) {
        void teach() {
            if (ofBaseline) {
                member.learner().observe(position, arm, reward);
            } else {
                member.learner().learn(position, arm, reward);
            }
        }
    }

    /** The rounds after which totals are recorded: evenly spread, and ending with the last. */
    static int[] checkpoints(int rounds) {
        int[] checkpoints = new int[Math.min(rounds, CHECKPOINTS)];
        Arrays.setAll(checkpoints, i -> (int) ((i + 1L) * rounds / checkpoints.length));
        return checkpoints;
    }

    /** @param delay how many further decisions are made before a reward arrives */
    public static Trial run(Scenario scenario, int delay) {

        Campaign campaign = scenario.campaign();
        Problem problem = scenario.problem();
        Pricing pricing = campaign.pricing();
        DoublePredicate affordable = gap -> pricing.offerMicros(gap) <= pricing.maxOfferMicros();
        SplittableRandom random = new SplittableRandom(scenario.seed());
        Partitions partitions = new Partitions(campaign);
        List<List<String>> segmentValues = List.copyOf(problem.segments().values());
        Queue<Late> late = new ArrayDeque<>();

        int[] checkpoints = checkpoints(scenario.rounds());
        double[] regrets = new double[checkpoints.length];
        double[] compensations = new double[checkpoints.length];
        double regret = 0;
        double compensation = 0;
        double surprise = 0;
        long paidDecisions = 0;
        int checkpoint = 0;
        Control control = campaign.control();
        SplittableRandom agents = new SplittableRandom(~scenario.seed());
        LiftSums sums = new LiftSums();
        List<Lift> lifts = new ArrayList<>();
        for (int round = 0; round < scenario.rounds(); round++) {
            Request request = problem.request(round, random);
            Grid.Snapped context = campaign.grid().snap(features(campaign, request), segments(segmentValues, request));
            Partitions.Member member = partitions.member(context.cell(), scenario.seed() + round);
            long agent = agents.nextLong();
            Arm baseline = control != null && control.holds(agent) ? control.baseline() : null;
            Choice choice = baseline == null
                    ? member.learner().decide(context.position(), affordable)
                    : member.learner().follow(context.position(), baseline);

            double[] arm = problem.unitArm(campaign.arms(), choice.arm());
            double mean = problem.mean(request, arm);
            double reported =
                    campaign.reward().clip(scenario.behaviour().report(problem, mean, arm, choice.gap(), random));
            double paid = pricing.rewardUnits(pricing.offerMicros(choice.gap()));
            double reward = Campaign.withoutDrift(reported, campaign.drift(), paid);
            late.add(new Late(member, context.position(), choice.arm(), reward, baseline != null));
            if (late.size() > delay) {
                Late due = late.remove();
                due.teach();
                partitions.shareIfDue(due.member());
            }

            if (control != null) {
                sums.add(
                        control.share(),
                        Control.bucket(agent),
                        baseline != null,
                        GroupSums.ONE_MADE.plus(GroupSums.oneEnded(reported, paid, pricing.offerMicros(choice.gap()))));
            }
            regret += baseline == null ? problem.mean(request, request.bestArm()) - mean : 0;
            compensation += choice.gap();
            if (paid > 0) {
                paidDecisions++;
                surprise += reward - choice.estimate();
            }
            if (round + 1 == checkpoints[checkpoint]) {
                regrets[checkpoint] = regret;
                compensations[checkpoint++] = compensation;
                if (control != null) {
                    lifts.add(Lift.of(sums, campaign));
                }
            }
        }
        return new Trial(
                regrets, compensations, paidDecisions, surprise, partitions.largestCell(), partitions.changes(), lifts);
    }

    private static List<String> segments(List<List<String>> values, Request request) {
        String[] chosen = new String[values.size()];
        Arrays.setAll(chosen, i -> values.get(i).get(request.segments()[i]));
        return List.of(chosen);
    }

    private static double[] features(Campaign campaign, Request request) {
        List<Axis> axes = campaign.contexts().features();
        double[] features = new double[axes.size()];
        for (int i = 0; i < features.length; i++) {
            features[i] = axes.get(i).fromUnit(request.context()[i]);
        }
        return features;
    }
}
