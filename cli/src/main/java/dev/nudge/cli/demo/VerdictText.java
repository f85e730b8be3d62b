package dev.nudge.cli.demo;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.bandit.Arm;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Control;
import dev.nudge.bandit.lift.Lift;
import dev.nudge.cli.output.Text;
import dev.nudge.streams.decision.DecisionEvents;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Currency;
import java.util.List;
import java.util.function.Function;

/** The answer of the lift route, in plain words. */
final class VerdictText {
    private VerdictText() {}

    static void print(JsonNode lift, Campaign campaign, PrintWriter out) {
        Control control = requireNonNull(campaign.control());
        Arm baseline = requireNonNull(control.baseline());
        out.println("Does it pay? " + Text.brief(100 * control.share()) + "% of the customers got "
                + Text.printable(
                        baseline.item() != null
                                ? baseline.item()
                                : Text.values(DecisionEvents.named(campaign.armNames(), baseline.values())))
                + ", unpaid");
        List<List<String>> rows = new ArrayList<>();
        for (String group : List.of("learning", "control")) {
            JsonNode mean = lift.path(group).path("meanReward");
            rows.add(List.of(
                    group + " group",
                    Text.count(lift.path(group).path("decisions").asLong()) + " decisions"
                            + (mean.isNull() ? "" : ", mean reward " + Text.number(mean.asDouble(), 3))));
        }
        if (lift.path("measured").asBoolean()) {
            Currency currency = campaign.pricing().currency();
            rows.add(List.of("lift", interval(lift.path("reward"), 1, "") + " a decision"));
            rows.add(List.of(
                    "net of payments",
                    interval(lift.path("netMicros"), 1e6, currency == null ? "" : " " + currency) + " a decision"));
        }
        lift.path("warnings").forEach(warning -> rows.add(List.of("warning", warning.asText())));
        Text.table(out, rows);
        out.println(
                switch (Lift.Verdict.valueOf(lift.path("verdict").asText())) {
                    case GAIN -> "Verdict: GAIN. The better rewards are worth more than the payments.";
                    case LOSS -> "Verdict: LOSS. After its payments, learning has done worse than the baseline so far.";
                    case UNCLEAR -> "Verdict: UNCLEAR. These decisions cannot tell a gain from a loss.";
                });
    }

    private static String interval(JsonNode interval, double unit, String suffix) {
        Function<String, String> part = key -> Text.number(interval.path(key).asDouble() / unit, 3);
        return part.apply("estimate") + suffix + " (between " + part.apply("low") + " and " + part.apply("high") + ")";
    }
}
