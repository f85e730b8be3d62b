package dev.nudge.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point. Results go to standard output, and everything else to standard error. */
@Command(
        name = "nudge",
        description = "Learns the best option for each request, and pays people to try it.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        subcommands = {ExperimentCommand.class})
public final class Nudge {
    private Nudge() {}

    public static void main(String[] args) {
        System.exit(commandLine().execute(args));
    }

    static CommandLine commandLine() {
        return new CommandLine(new Nudge())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    command.getErr().println("nudge: " + failure.getMessage());
                    return failure instanceof UsageException ? 2 : 1;
                });
    }
}
