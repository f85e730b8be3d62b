package dev.nudge.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;

/** Lists the commands in {@code nudge --help} by the job that they do. */
final class CommandGroups {
    private record Job(String heading, List<String> commands) {}

    private static final List<Job> JOBS = List.of(
            new Job("Try it", List.of("demo", "experiment", "sandbox")),
            new Job("Run it", List.of("check", "run", "apply")),
            new Job("Control the money", List.of("pause", "resume", "statement", "audit")),
            new Job("Use your history", List.of("learn", "evaluate", "reset")),
            new Job("Look into a problem", List.of("tail", "replay")),
            new Job("Test the load", List.of("simulate", "bench")));

    private CommandGroups() {}

    static void install(CommandLine nudge) {
        nudge.getHelpSectionMap().remove(CommandLine.Model.UsageMessageSpec.SECTION_KEY_COMMAND_LIST_HEADING);
        nudge.getHelpSectionMap()
                .put(CommandLine.Model.UsageMessageSpec.SECTION_KEY_COMMAND_LIST, CommandGroups::render);
    }

    /** A command that no job names comes last, so that none is ever missing. */
    private static String render(CommandLine.Help help) {
        Map<String, CommandLine.Help> left = new LinkedHashMap<>(help.subcommands());
        StringBuilder text = new StringBuilder();
        for (Job job : JOBS) {
            Map<String, CommandLine.Help> commands = new LinkedHashMap<>();
            job.commands().stream().filter(left::containsKey).forEach(name -> commands.put(name, left.remove(name)));
            text.append(section(help, job.heading(), commands));
        }
        return text.append(section(help, "Other", left)).toString();
    }

    private static String section(CommandLine.Help help, String heading, Map<String, CommandLine.Help> commands) {
        return commands.isEmpty() ? "" : String.format("%n%s:%n%s", heading, help.commandList(commands));
    }
}
