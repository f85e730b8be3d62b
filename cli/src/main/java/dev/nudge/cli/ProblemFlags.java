package dev.nudge.cli;

import static java.util.Objects.requireNonNullElse;

import dev.nudge.sim.problem.Behaviour;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.Setup;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which problem to simulate, and how to learn it. */
final class ProblemFlags {
    @Option(names = "--problem", paramLabel = "P", description = "linear, ridge, clicks or peaks (default: ridge).")
    private @Nullable String problem;

    @Option(names = "--arm-dims", paramLabel = "N", description = "Arm dimensions (default: the problem's own).")
    private @Nullable Integer armDims;

    @Option(names = "--context-dims", paramLabel = "N", description = "Features (default: the problem's own).")
    private @Nullable Integer contextDims;

    @Option(names = "--policy", paramLabel = "uniform|adaptive", description = "How to learn (default: adaptive).")
    private @Nullable String policy;

    @Option(names = "--rounds", paramLabel = "N", description = "Decisions to make (default: 20000, or --data's rows).")
    private @Nullable Integer rounds;

    @Option(names = "--psi", paramLabel = "X", description = "The side of uniform's squares (default: the paper's).")
    private @Nullable Double psi;

    @Option(names = "--lipschitz", paramLabel = "L", description = "Linear's slope, and uniform's L (default: 1).")
    private double lipschitz = 1;

    @Option(names = "--noise", paramLabel = "SD", description = "Standard deviation of a reward (default: 0.05).")
    private double noise = Behaviour.DEFAULT.noise();

    @Option(
            names = "--drift",
            paramLabel = "LOW:HIGH",
            description = "The share of a payment that agents add to their reward (default: 0.45:0.55).")
    private String drift = "0.45:0.55";

    @Option(names = "--known-drift", description = "Tell the policy the mean drift.")
    private boolean knownDrift;

    @Option(names = "--max-gap", paramLabel = "X", description = "The largest offer, in reward units.")
    private @Nullable Double maxGap;

    @Option(names = "--seed", paramLabel = "N", description = "Seed of the random numbers (default: 1).")
    private long seed = 1;

    /** Whether the user chose a problem, a table or a catalogue. */
    boolean namesProblem() {
        return problem != null;
    }

    int rounds() {
        return requireNonNullElse(rounds, 20_000);
    }

    long seed() {
        return seed;
    }

    @Nullable
    String policy() {
        return policy;
    }

    Behaviour behaviour() {
        String[] bounds = drift.split(":", 2);
        try {
            return new Behaviour(noise, Double.parseDouble(bounds[0]), Double.parseDouble(bounds[bounds.length - 1]));
        } catch (NumberFormatException e) {
            throw new UsageException("--drift takes LOW:HIGH, such as 0.45:0.55, but got '" + drift + "'");
        } catch (IllegalArgumentException e) {
            throw new UsageException("--" + e.getMessage());
        }
    }

    Scenario scenario() {
        try {
            String name = requireNonNullElse(problem, "ridge");
            Setup setup = new Setup(
                    requireNonNullElse(policy, "adaptive"),
                    psi,
                    lipschitz,
                    behaviour(),
                    knownDrift,
                    maxGap,
                    rounds(),
                    seed);
            return setup.scenario(name, Problems.named(name, contextDims, armDims, lipschitz));
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
    }
}
