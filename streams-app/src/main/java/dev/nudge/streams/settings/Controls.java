package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.streams.budget.BudgetMessage;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopMessage;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** What a campaign's owner can do to it, with the service up or down. Doing any of it twice is harmless. */
public final class Controls {
    /** An instance may have to read a large catalogue. */
    private static final Duration APPLY_TIMEOUT = Duration.ofSeconds(60);

    private final ServiceConfig config;
    private final SettingsLog log;
    private final SettingsWriter writer;
    private final HopBroadcaster hop;

    public Controls(ServiceConfig config, SettingsLog log, SettingsWriter writer, HopBroadcaster hop) {
        this.config = config;
        this.log = log;
        this.writer = writer;
        this.hop = hop;
    }

    /**
     * @param by the command or route, for the record
     * @throws UnconfirmedException if a live instance does not confirm in time
     */
    public void setPaused(String campaign, boolean paused, String by) {
        log.catchUp();
        writer.requireUpgraded(paused ? "pause" : "resume");
        writer.confirm(
                writer.append(new SettingsEntry.Paused(campaign, paused, by)), SettingsWriter.CONFIRM_TIMEOUT, false);
    }

    /**
     * Puts the file's campaigns in force, and removes the others.
     *
     * @param show gets the plans before anything is changed
     * @throws RefusedSettingException if any campaign does not fit its stored state
     */
    public void apply(Consumer<List<SettingsPlan>> show) {
        log.catchUp();
        if (!log.state().isUpgraded()
                && SettingsPlan.of(config, log.state()).stream().allMatch(plan -> plan.obstacle() == null)) {
            writer.requireUpgraded("apply");
            // The instances now record what they started with, so that there is something to compare with.
            writer.confirm(log.state().latestChange(), SettingsWriter.CONFIRM_TIMEOUT, false);
        }
        List<SettingsPlan> plans = SettingsPlan.of(config, log.state());
        show.accept(plans);
        plans.forEach(SettingsPlan::requireFit);
        // An open transaction of nudge replay can keep these entries from being read at once.
        long appended = -1;
        for (SettingsPlan plan : plans) {
            Campaign campaign = config.campaign(plan.campaign());
            boolean rereadsCatalogue = campaign != null && campaign.arms() instanceof Catalogue;
            if (rereadsCatalogue
                    || !Definition.isSame(log.state().of(plan.campaign()).definition(), plan.definition())) {
                appended = writer.append(
                        new SettingsEntry.Defined(plan.campaign(), SettingsEntry.Cause.APPLY, plan.definition()));
            }
        }
        log.catchUp();
        SettingsPlan.of(config, log.state()).forEach(SettingsPlan::requireFit);
        announceBudgets();
        writer.confirm(Math.max(appended, log.state().latestChange()), APPLY_TIMEOUT, true);
    }

    /**
     * Tells every partition to learn afresh, and then allows the campaign's new layout.
     *
     * @return false if the campaign has never run
     */
    public boolean reset(Campaign campaign) {
        log.catchUp();
        InForce known = log.state().of(campaign.name());
        if (known.layout() == null) {
            return false;
        }
        SettingsPlan plan = SettingsPlan.of(campaign.name(), config, known);
        if (!plan.refused().isEmpty()) {
            plan.requireFit();
        }
        LaterSettings.requireUpgraded(campaign, writer);
        hop.send(new HopMessage.Reset(campaign.name()));
        long unused = writer.append(new SettingsEntry.Started(
                campaign.name(),
                true,
                Layout.of(campaign, config.partitions()),
                campaign.pricing().budgetMicros()));
        return true;
    }

    /**
     * Tells every partition the budgets in force. Offers wait until all have heard of a new one, and an instance of the first
     * release hears of it in no other way.
     */
    public void announceBudgets() {
        for (Campaign campaign : config.campaigns()) {
            InForce inForce = log.state().of(campaign.name());
            hop.send(new HopMessage.AboutBudget(BudgetMessage.announcing(campaign.name(), inForce.budget())));
        }
    }

    /** Newest first. */
    public List<SettingsHistory.Change> changes(String campaign) {
        return log.state().changes(campaign);
    }
}
