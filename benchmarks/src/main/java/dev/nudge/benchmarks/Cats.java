package dev.nudge.benchmarks;

import dev.nudge.sim.problem.Problem;
import dev.nudge.sim.problem.Request;
import dev.nudge.sim.problem.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.vowpalwabbit.spark.VowpalWabbitNative;
import vowpalWabbit.responses.PDFValue;

/**
 * One setting of Vowpal Wabbit's learner for continuous actions. It is given every advantage: contexts in one-hot bins and segments,
 * agents who take any arm unpaid, and so no drift.
 */
record Cats(int actions, double epsilon, int bins) {
    static List<Cats> sweep(int features) {
        List<Cats> settings = new ArrayList<>();
        for (int actions : new int[] {4, 8, 16, 32}) {
            for (double epsilon : new double[] {0.02, 0.05, 0.2}) {
                for (int bins : features == 0 ? new int[] {1} : new int[] {4, 8}) {
                    settings.add(new Cats(actions, epsilon, bins));
                }
            }
        }
        return settings;
    }

    /** The regret of one trial of a scenario with one arm dimension. */
    double regret(Scenario scenario) {
        Problem problem = scenario.problem();
        SplittableRandom random = new SplittableRandom(scenario.seed());
        double regret = 0;
        try (VowpalWabbitNative learner = new VowpalWabbitNative("--cats " + actions + " --bandwidth " + 0.5 / actions
                + " --min_value 0 --max_value 1 --epsilon " + epsilon + " --coin --quiet --random_seed "
                + scenario.seed())) {
            for (int round = 0; round < scenario.rounds(); round++) {
                Request request = problem.request(round, random);
                String features = features(request);
                PDFValue choice = (PDFValue) learner.predictFromString(features);
                double[] arm = {choice.getAction()};
                double reward = problem.observe(
                        problem.mean(request, arm), arm, scenario.behaviour().noise(), random);
                float cost = (float) (problem.highest() - reward);
                learner.learnFromString(
                        "ca " + choice.getAction() + ":" + cost + ":" + choice.getPDFValue() + " " + features);
                regret += problem.regret(request, arm);
            }
        }
        return regret;
    }

    private String features(Request request) {
        StringBuilder features = new StringBuilder("|");
        for (int i = 0; i < request.context().length; i++) {
            features.append(" x").append(i).append('_').append(Math.min(bins - 1, (int) (request.context()[i] * bins)));
        }
        for (int i = 0; i < request.segments().length; i++) {
            features.append(" s").append(i).append('_').append(request.segments()[i]);
        }
        return features.toString();
    }
}
