package dev.nudge.cli.command;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cli.output.PlanText;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.settings.SettingsPlan;
import dev.nudge.streams.settings.SettingsState;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "apply",
        description =
                "Show how the file's campaigns differ from those in force, and put them in force on all instances with no restart. A campaign that the file lacks is removed.")
public final class ApplyCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private ConfigFlag file;

    @Option(names = "--dry-run", description = "Only show the differences. Exits with 2 if apply would refuse them.")
    private boolean dryRun;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    private List<SettingsPlan> shown = List.of();

    @Override
    public Integer call() {
        ServiceConfig config = file.read();
        SettingsState inForce = ConfigFlag.inForce(config);
        PrintWriter out = spec.commandLine().getOut();
        boolean applied = false;
        try {
            if (dryRun) {
                show(SettingsPlan.of(config, inForce));
                shown.forEach(SettingsPlan::requireFit);
            } else {
                applied = ConfigFlag.control(config, controls -> {
                    controls.apply(this::show);
                    return true;
                });
            }
        } finally {
            if (json) {
                out.println(JsonNodeFactory.instance
                        .objectNode()
                        .put("applied", applied)
                        .<ObjectNode>set("campaigns", PlanText.json(shown)));
            }
        }
        (json ? spec.commandLine().getErr() : out)
                .println(
                        dryRun
                                ? "Nothing was changed, since this is a dry run."
                                : "In force on every instance. Update every instance's file too: a start with any other change would undo this.");
        return 0;
    }

    private void show(List<SettingsPlan> plans) {
        shown = plans;
        if (!json) {
            PlanText.print(plans, spec.commandLine().getOut());
        }
    }
}
