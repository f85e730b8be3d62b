package dev.nudge.cli.command;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.cli.config.Spelling;
import dev.nudge.cli.config.UsageException;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Patience;
import dev.nudge.streams.Connection;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.settings.Controls;
import dev.nudge.streams.settings.SettingsLog;
import dev.nudge.streams.settings.SettingsState;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --config}, and what commands do with the deployment that it names. */
final class ConfigFlag {
    @Option(names = "--config", paramLabel = "F", required = true, description = "The configuration file.")
    private Path file;

    ServiceConfig read() {
        return ConfigFile.read(file);
    }

    /** @param name may be null where there is only one */
    static Campaign campaign(ServiceConfig config, @Nullable String name) {
        List<String> names = config.campaigns().stream().map(Campaign::name).toList();
        if (name == null && names.size() > 1) {
            throw new UsageException(
                    "there are several campaigns; choose one of " + String.join(", ", names) + " with --campaign");
        }
        if (name != null && !names.contains(name)) {
            throw new UsageException("there is no campaign '" + name + "'; " + Spelling.hint(name, names));
        }
        return config.campaigns().get(name == null ? 0 : names.indexOf(name));
    }

    /** What the settings topic says now. Nothing is written or created. */
    static SettingsState inForce(ServiceConfig config) {
        Cluster.requireReachable(config.deployment());
        return Patience.get(config.deployment(), () -> SettingsLog.read(config.deployment()));
    }

    /** Call {@link #inForce} first, which waits for Kafka. */
    static <T> T control(ServiceConfig config, Function<Controls, T> action) {
        try (Connection connection = new Connection(config)) {
            return Patience.get(config.deployment(), () -> action.apply(connection.controls()));
        }
    }

    static int port(String flag, int port) {
        if (port < 0 || port > 65_535) {
            throw new UsageException(flag + " must be from 0 to 65535");
        }
        return port;
    }
}
