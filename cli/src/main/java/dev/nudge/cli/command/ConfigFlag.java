package dev.nudge.cli.command;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.config.ConfigFile;
import dev.nudge.cli.config.Spelling;
import dev.nudge.cli.config.UsageException;
import dev.nudge.streams.config.ServiceConfig;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --config}. */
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

    static int port(String flag, int port) {
        if (port < 0 || port > 65_535) {
            throw new UsageException(flag + " must be from 0 to 65535");
        }
        return port;
    }
}
