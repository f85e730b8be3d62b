package dev.nudge.cli.process;

import dev.nudge.audit.Audit;
import dev.nudge.audit.Findings;
import dev.nudge.audit.OwnerRules;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.Patience;
import dev.nudge.streams.settings.Definition;
import dev.nudge.streams.settings.Layout;
import dev.nudge.streams.settings.SettingsLog;
import dev.nudge.streams.settings.SettingsState;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs the audit with what the settings topic says about pauses, caps and periods. */
public final class DeploymentAudit {
    private DeploymentAudit() {}

    public static Findings run(Deployment deployment, Path scratch) {
        return Audit.run(
                deployment, scratch, () -> rules(Patience.get(deployment, () -> SettingsLog.read(deployment))));
    }

    private static OwnerRules.Limits limits(@Nullable Definition definition) {
        return definition == null
                ? OwnerRules.Limits.NONE
                : new OwnerRules.Limits(
                        definition.budgetMicros(),
                        definition.paced(),
                        definition.maxOfferMicros(),
                        definition.perAgentMicros());
    }

    private static OwnerRules.@Nullable Range clipped(@Nullable Definition definition) {
        return definition == null || !definition.reward().clips()
                ? null
                : new OwnerRules.Range(
                        definition.reward().min(), definition.reward().max());
    }

    private static OwnerRules rules(SettingsState settings) {
        Map<String, OwnerRules.OfCampaign> campaigns = new HashMap<>();
        for (String name : settings.names()) {
            Layout layout = settings.of(name).layout();
            if (layout != null) {
                List<OwnerRules.Span> spans = settings.spans(name).stream()
                        .map(span -> new OwnerRules.Span(
                                span.from(),
                                span.until(),
                                span.paused(),
                                limits(span.definition()),
                                clipped(span.definition())))
                        .toList();
                campaigns.put(
                        name,
                        new OwnerRules.OfCampaign(
                                layout.calendar().period().name(),
                                layout.calendar().zone(),
                                spans));
            }
        }
        return new OwnerRules(campaigns, settings.upgradedAt());
    }
}
