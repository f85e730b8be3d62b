package dev.nudge.cli.output;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.streams.settings.SettingsPlan;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Stream;

/** Shows how a file differs from what is in force. */
public final class PlanText {
    private PlanText() {}

    public static void print(List<SettingsPlan> plans, PrintWriter out) {
        for (SettingsPlan plan : plans) {
            boolean same = plan.differences().isEmpty() && plan.obstacle() == null;
            out.println(plan.campaign() + (same ? ": no change" : ":"));
            Stream.of(
                            plan.differences().stream().map(String::valueOf),
                            plan.needReset().stream().map(why -> "needs a reset: " + why),
                            plan.refused().stream().map(why -> "refused, even after a reset: " + why))
                    .flatMap(lines -> lines)
                    .forEach(line -> out.println("  " + Text.printable(line)));
        }
    }

    public static ArrayNode json(List<SettingsPlan> plans) {
        ObjectMapper mapper = new ObjectMapper();
        ArrayNode json = mapper.createArrayNode();
        for (SettingsPlan plan : plans) {
            ObjectNode entry = json.addObject().put("campaign", plan.campaign());
            entry.set("changes", mapper.valueToTree(plan.differences()));
            entry.set("needReset", mapper.valueToTree(plan.needReset()));
            entry.set("refused", mapper.valueToTree(plan.refused()));
        }
        return json;
    }
}
