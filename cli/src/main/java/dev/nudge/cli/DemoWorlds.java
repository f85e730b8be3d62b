package dev.nudge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Campaign;
import dev.nudge.bandit.Policy;
import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.streams.ServiceConfig;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the demo runs: the delivery example, or the problem that the flags describe. */
final class DemoWorlds {
    private static final String EXAMPLE = "delivery.yaml";

    private final ProblemFlags flags;
    private final @Nullable Scenario scenario;

    DemoWorlds(ProblemFlags flags) {
        this.flags = flags;
        this.scenario = flags.namesProblem() ? flags.scenario() : null;
        if (scenario == null) {
            flags.refuse(
                    "does not apply to examples/" + EXAMPLE + "; add --problem",
                    "--arm-dims",
                    "--context-dims",
                    "--psi",
                    "--lipschitz",
                    "--known-drift",
                    "--max-gap");
        }
    }

    int rounds() {
        // The flags' own scenario is where they are checked.
        return (scenario == null ? flags.scenario() : scenario).rounds();
    }

    World single() {
        if (scenario != null) {
            return World.of(scenario);
        }
        World example = example();
        return "uniform".equals(flags.policy())
                ? variant(
                        example,
                        "uniform",
                        example.campaign().name(),
                        example.campaign().reward())
                : example;
    }

    /** With a short window, so that offers which nobody answers are seen to expire. */
    List<World> sideBySide() {
        World world = scenario == null ? example() : World.of(scenario);
        RewardRules rules = world.campaign().reward();
        RewardRules brief = new RewardRules(
                rules.min(), rules.max(), Duration.ofSeconds(30), rules.aggregation(), rules.defaultReward());
        return Stream.of("adaptive", "uniform")
                .map(type -> variant(world, type, world.campaign().name() + "-" + type, brief))
                .toList();
    }

    private World variant(World world, String type, String name, RewardRules reward) {
        Campaign base = world.campaign();
        Policy policy = base.policy();
        if (!type.equals(policy.type())) {
            double bonus = world.scale();
            int dimensions = base.featureNames().size() + base.armNames().size();
            policy = type.equals("uniform")
                    ? new UniformPolicy(
                            base.contexts(),
                            base.arms(),
                            reward,
                            UniformPolicy.psi(rounds(), 1, dimensions),
                            bonus,
                            null)
                    : new AdaptivePolicy(
                            base.contexts(),
                            base.arms(),
                            reward,
                            AdaptivePolicy.defaultCellsPerAxis(base.contexts()),
                            bonus);
        }
        return world.with(
                new Campaign(name, base.contexts(), base.arms(), reward, policy, base.drift(), base.pricing()));
    }

    private World example() {
        try (InputStream file = requireNonNull(DemoWorlds.class.getResourceAsStream("/" + EXAMPLE))) {
            ServiceConfig config = ConfigFile.parse(new String(file.readAllBytes(), UTF_8), Path.of(EXAMPLE), Map.of());
            return World.over(config.campaigns().get(0), "ridge", flags.behaviour());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
