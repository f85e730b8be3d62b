package dev.nudge.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.cli.experiment.ProblemFlags;
import dev.nudge.sim.load.World;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.streams.config.ServiceConfig;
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
public final class DemoWorlds {
    private static final String EXAMPLE = "delivery.yaml";

    private final ProblemFlags flags;
    private final @Nullable Scenario scenario;

    public DemoWorlds(ProblemFlags flags) {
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

    public int rounds() {
        // The flags' own scenario is where they are checked.
        return (scenario == null ? flags.scenario() : scenario).rounds();
    }

    public World single() {
        if (scenario != null) {
            if (!"uniform".equals(flags.policy())) {
                flags.refuse("is a setting of uniform; add --policy uniform", "--psi");
            }
            return World.of(scenario);
        }
        return example(flags.setup().policy());
    }

    /** With a short window, so that offers which nobody answers are seen to expire. */
    public List<World> sideBySide() {
        return Stream.of("adaptive", "uniform")
                .map(type -> {
                    World world = scenario == null ? example(type) : World.of(flags.scenario(type));
                    Campaign base = world.campaign();
                    RewardRules rules = base.reward();
                    RewardRules brief = new RewardRules(
                            rules.min(),
                            rules.max(),
                            Duration.ofSeconds(30),
                            rules.aggregation(),
                            rules.defaultReward());
                    return world.with(new Campaign(
                            base.name() + "-" + type,
                            base.contexts(),
                            base.arms(),
                            brief,
                            base.policy(),
                            base.options(),
                            base.pricing(),
                            base.control()));
                })
                .toList();
    }

    /** The example as a user would edit it for another policy. */
    private World example(String type) {
        try (InputStream file = requireNonNull(DemoWorlds.class.getResourceAsStream("/" + EXAMPLE))) {
            String text = new String(file.readAllBytes(), UTF_8);
            if (type.equals("uniform")) {
                text = text.replace("{type: adaptive}", "{type: uniform, horizon: " + Math.max(2, rounds()) + "}");
            }
            ServiceConfig config = ConfigFile.parse(text, Path.of(EXAMPLE), Map.of());
            return World.over(config.campaigns().get(0), "ridge", flags.behaviour());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
