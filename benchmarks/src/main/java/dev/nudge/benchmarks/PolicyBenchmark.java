package dev.nudge.benchmarks;

import dev.nudge.bandit.Choice;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.sim.problem.Problem;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Request;
import dev.nudge.sim.problem.Setup;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** The calls that the pipeline makes on one cell's learner, starting from one that has seen 20,000 rounds. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init")
public class PolicyBenchmark {
    @Param({"uniform", "adaptive"})
    public String policy;

    @Param({"ridge", "peaks"})
    public String problemName;

    private final SplittableRandom random = new SplittableRandom(1);
    private final TreeMap<Long, byte[]> stored = new TreeMap<>();
    private Problem problem;
    private Campaign campaign;
    private Learner learner;

    @org.openjdk.jmh.annotations.Setup(Level.Iteration)
    public void learnFirst() {
        problem = Problems.named(problemName, null, null, 1);
        campaign = Setup.of(policy).scenario(problemName, problem).campaign();
        learner = campaign.policy().learner();
        stored.clear();
        for (int round = 0; round < 20_000; round++) {
            round((key, value) -> stored.compute(key, (same, old) -> value));
        }
    }

    /** A decision and its reward, each followed by a save. */
    @Benchmark
    public void decideAndLearn(Blackhole sink) {
        round((key, value) -> sink.consume(value));
    }

    /** A query of a cell that is not in memory. */
    @Benchmark
    public Choice restoreAndQuery() {
        Learner restored = campaign.policy().learner();
        stored.forEach(restored::restore);
        return restored.greedy(problem.request(0, random).context());
    }

    private void round(Learner.Entries entries) {
        Request request = problem.request(0, random);
        Choice choice = learner.decide(request.context(), gap -> true);
        learner.save(entries);
        double reward = problem.observe(
                problem.mean(request, choice.arm().values()), choice.arm().values(), 0.05, random);
        learner.learn(request.context(), choice.arm(), reward);
        learner.save(entries);
    }
}
