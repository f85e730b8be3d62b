package dev.nudge.benchmarks;

import dev.nudge.bandit.Allowed;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.sim.experiment.Experiment;
import dev.nudge.sim.experiment.Trial;
import dev.nudge.sim.problem.Problem;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Request;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.Setup;
import dev.nudge.sim.report.Sheet;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** What a catalogue's size costs, and what its shape does to regret. Everything runs on {@code peaks}. */
public final class CatalogueComparison {
    private static final int TIMINGS = 41;
    private static final int LIMITED_TIMINGS = 7;
    private static final int EXCLUSIONS = 1000;
    private static final int TRIALS = 30;
    /** So small that every item is an arm of its own, which makes {@code uniform} plain UCB. */
    private static final double TINY_PSI = 1e-6;

    private CatalogueComparison() {}

    public static void main(String[] args) {
        System.out.println(cost().text());
        System.out.println(exclusions().text());
        System.out.println(regret().text());
    }

    private static Sheet cost() {
        Scenario small = peaks(Setup.of("adaptive"), Catalogues.even(1000, 1).catalogue());
        List<List<String>> rows = new ArrayList<>();
        for (int items : new int[] {100_000, 1_000_000, 5_000_000}) {
            rows.add(cost(items, small));
        }
        return new Sheet(List.of("items", "seconds to load", "heap MiB", "ns a round", "times 1,000 items"), rows);
    }

    /** The two sizes take turns, so that a busy machine slows both alike. */
    private static List<String> cost(int items, Scenario small) {
        long before = heap();
        Catalogues.Loaded loaded = Catalogues.even(items, 1);
        long bytes = heap() - before;
        Scenario large = peaks(Setup.of("adaptive"), loaded.catalogue());
        double[] nanos = new double[TIMINGS];
        double[] ratios = new double[TIMINGS];
        for (int i = 0; i < TIMINGS; i++) {
            nanos[i] = nanosPerRound(large.trial(i));
            ratios[i] = nanos[i] / nanosPerRound(small.trial(i));
        }
        return List.of(
                String.format(Locale.ROOT, "%,d", items),
                Sheet.number(loaded.seconds()),
                Sheet.number(bytes / 0x1p20),
                Sheet.number(CatsComparison.median(nanos)),
                Sheet.number(CatsComparison.median(ratios)));
    }

    /** A round with exclusions, against one with no limits. The two take turns. */
    private static Sheet exclusions() {
        Catalogue catalogue = Catalogues.even(1_000_000, 1).catalogue();
        Scenario scenario = peaks(Setup.of("adaptive"), catalogue);
        Request request = scenario.problem().request(0, new SplittableRandom(1));
        List<String> best = IntStream.range(0, catalogue.size())
                .mapToObj(catalogue::item)
                .filter(item ->
                        scenario.problem().regret(request, scenario.problem().unitArm(catalogue, item)) < 0.05)
                .sorted(Comparator.comparingDouble(item ->
                        scenario.problem().regret(request, scenario.problem().unitArm(catalogue, item))))
                .limit(EXCLUSIONS)
                .map(Arm::item)
                .toList();
        List<String> any = new SplittableRandom(1)
                .ints(EXCLUSIONS, 0, catalogue.size())
                .mapToObj(catalogue::id)
                .toList();
        Allowed withoutAny = Allowed.of(catalogue, Map.of(), Map.of(), any);
        Allowed withoutBest = Allowed.of(catalogue, Map.of(), Map.of(), best);
        return new Sheet(
                List.of("1,000 of 1,000,000 items excluded", "ns a round", "times no limits"),
                List.of(
                        exclusions("random ones", scenario, () -> withoutAny, 0),
                        exclusions("the best ones", scenario, () -> withoutBest, 0),
                        exclusions(
                                "random ones, list read each time",
                                scenario,
                                () -> Allowed.of(catalogue, Map.of(), Map.of(), any),
                                0),
                        exclusions("random ones, random: 0.02", scenario, () -> withoutAny, 0.02)));
    }

    private static List<String> exclusions(
            String name, Scenario scenario, Supplier<Allowed> limits, double randomShare) {
        double[] nanos = new double[LIMITED_TIMINGS];
        double[] ratios = new double[LIMITED_TIMINGS];
        for (int i = 0; i < LIMITED_TIMINGS; i++) {
            nanos[i] = nanosPerRound(scenario.trial(i), limits, randomShare);
            ratios[i] = nanos[i] / nanosPerRound(scenario.trial(i), () -> Allowed.ALL, randomShare);
        }
        return List.of(name, Sheet.number(CatsComparison.median(nanos)), Sheet.number(CatsComparison.median(ratios)));
    }

    private static double nanosPerRound(Scenario scenario, Supplier<Allowed> limits, double randomShare) {
        SplittableRandom random = new SplittableRandom(scenario.seed());
        Problem problem = scenario.problem();
        Request request = problem.request(0, random);
        Learner learner = scenario.campaign().policy().learner();
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        for (int round = 0; round < scenario.rounds(); round++) {
            Arm item = learner.decide(request.context(), gap -> true, limits.get(), randomShare)
                    .arm();
            double[] arm = problem.unitArm(scenario.campaign().arms(), item);
            learner.learn(
                    request.context(), item, problem.observe(problem.mean(request, arm), arm, problem.noise(), random));
        }
        return (double) (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / scenario.rounds();
    }

    private static Sheet regret() {
        Scenario box = Setup.of("adaptive").scenario("peaks", Problems.named("peaks", 0, 2, 1));
        Scenario grid = Setup.of("uniform").scenario("peaks", box.problem());
        return new Sheet(
                List.of("regret / compensation", "plain UCB", "uniform", "adaptive"),
                List.of(
                        List.of("the box", "", totals(grid, TRIALS), totals(box, TRIALS)),
                        regret(
                                "100,000 random items",
                                Catalogues.even(100_000, 1).catalogue()),
                        regret(
                                "100,000 skewed, clustered items",
                                Catalogues.clustered(100_000, 1).catalogue())));
    }

    private static List<String> regret(String name, Catalogue catalogue) {
        return List.of(
                name,
                totals(peaks(Setup.of("uniform").withPsi(TINY_PSI), catalogue), 2),
                totals(peaks(Setup.of("uniform"), catalogue), TRIALS),
                totals(peaks(Setup.of("adaptive"), catalogue), TRIALS));
    }

    private static String totals(Scenario scenario, int trials) {
        return Experiment.run(scenario, trials, 0).totals();
    }

    private static Scenario peaks(Setup setup, ArmSpace arms) {
        return setup.scenario("peaks", Problems.over(arms, "peaks", 0, 1), arms);
    }

    private static double nanosPerRound(Scenario scenario) {
        long start = System.nanoTime();
        Trial.run(scenario, 0);
        return (double) (System.nanoTime() - start) / scenario.rounds();
    }

    private static long heap() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
