package dev.nudge.cli.command;

import dev.nudge.cli.config.Durations;
import dev.nudge.cli.config.Spelling;
import dev.nudge.cli.config.UsageException;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Population;
import dev.nudge.sim.load.RewardDelay;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that shape simulated traffic. */
final class LoadFlags {
    static final int DEFAULT_AGENTS = 50;

    @Option(names = "--rounds", paramLabel = "N", description = "Contexts to send (default: the problem's own).")
    private @Nullable Long rounds;

    @Option(names = "--agents", paramLabel = "K", description = "Agents that wait at a time (default: 50).")
    private @Nullable Integer agents;

    @Option(
            names = "--rate",
            paramLabel = "R",
            description = "Send R contexts a second on a fixed schedule. Latency counts from when each was due.")
    private @Nullable Double rate;

    @Option(
            names = "--ramp",
            paramLabel = "TIME",
            description = "Climb from zero to --rate over this time, such as 30s.")
    private Duration ramp = Duration.ZERO;

    @Option(
            names = "--skew",
            paramLabel = "S",
            description =
                    "Raise each uniform draw of a context to this power, so that 4 crowds a few cells (default: 1).")
    private double skew = 1;

    @Option(
            names = "--reward-delay",
            paramLabel = "[SHAPE:]TIME",
            description =
                    "Mean time to answer, such as 2s or exponential:2s. Shapes: fixed, uniform, exponential, lognormal.")
    private String rewardDelay = "0s";

    @Option(names = "--decline", paramLabel = "P", description = "The share of agents that decline.")
    private double decline;

    @Option(names = "--silent", paramLabel = "P", description = "The share that never answer.")
    private double silent;

    @Option(
            names = "--duplicate",
            paramLabel = "P",
            description = "The share that send their context and reward twice.")
    private double duplicate;

    @Option(
            names = "--population",
            paramLabel = "N",
            description = "How many different agents ask. With fewer, each returns more often (default: 100000).")
    private int population = Population.DEFAULT.size();

    @Option(
            names = "--farmers",
            paramLabel = "P",
            description = "The share of agents who farm coupons: they ask 20 times as often, and accept everything.")
    private double farmers;

    Load load(long defaultRounds) {
        long rounds = Objects.requireNonNullElse(this.rounds, defaultRounds);
        require(population > 0, "--population must be above zero");
        require(rounds > 0, "--rounds must be above zero");
        require(agents == null || rate == null, "give --agents or --rate, not both");
        require(rate == null || (rate >= 0.001 && rate <= 1e8), "--rate must be from 0.001 to 100000000");
        require(rate != null || ramp.isZero(), "--ramp needs --rate");
        require(skew >= 1 && skew <= 100, "--skew must be from 1 to 100");
        Map.of("--decline", decline, "--silent", silent, "--duplicate", duplicate, "--farmers", farmers)
                .forEach(LoadFlags::share);
        require(decline + silent <= 1 + 1e-9, "--decline and --silent add up to more than 1");
        return new Load(
                rounds,
                rate == null ? agents(Objects.requireNonNullElse(agents, DEFAULT_AGENTS)) : 0,
                Objects.requireNonNullElse(rate, 0.0),
                ramp,
                skew,
                delay(),
                decline,
                silent,
                duplicate,
                new Population(population, farmers));
    }

    static void share(String flag, double share) {
        require(share >= 0 && share <= 1, flag + " is a share from 0 to 1, such as 0.1");
    }

    static int agents(int agents) {
        require(agents >= 1 && agents <= 1_000_000, "--agents must be from 1 to 1000000");
        return agents;
    }

    private RewardDelay delay() {
        int colon = rewardDelay.indexOf(':');
        String shape = colon < 0 ? "fixed" : rewardDelay.substring(0, colon).toLowerCase(Locale.ROOT);
        List<String> shapes = Arrays.stream(RewardDelay.Shape.values())
                .map(known -> known.name().toLowerCase(Locale.ROOT))
                .toList();
        require(shapes.contains(shape), "--reward-delay has no shape '" + shape + "'; " + Spelling.hint(shape, shapes));
        try {
            return new RewardDelay(
                    RewardDelay.Shape.values()[shapes.indexOf(shape)],
                    Durations.parse(rewardDelay.substring(colon + 1)));
        } catch (IllegalArgumentException e) {
            throw new UsageException("--reward-delay: " + e.getMessage());
        }
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new UsageException(otherwise);
        }
    }
}
