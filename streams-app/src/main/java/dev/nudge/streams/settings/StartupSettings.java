package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.streams.config.ServiceConfig;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a start does to the settings topic. It imposes only what differs from the file of the last start. */
public final class StartupSettings {
    private static final Logger LOG = LoggerFactory.getLogger(StartupSettings.class);

    private final ServiceConfig config;
    private final SettingsLog log;
    private final SettingsWriter writer;
    private boolean repliesAnnounced;

    public StartupSettings(ServiceConfig config, SettingsLog log, SettingsWriter writer) {
        this.config = config;
        this.log = log;
        this.writer = writer;
    }

    /** @throws RefusedSettingException if any campaign does not fit its stored state */
    public void check() {
        log.catchUp();
        SettingsPlan.of(config, log.state()).stream()
                .filter(plan -> !log.state().of(plan.campaign()).outlastsStartWith(plan.definition()))
                .forEach(SettingsPlan::requireFit);
    }

    /** Call it once nothing else can make the start fail, since other instances follow at once. */
    public void impose() {
        SettingsState state = log.state();
        List<SettingsPlan> plans = Stream.concat(
                        config.campaigns().stream().map(Campaign::name),
                        state.names().stream().filter(name -> state.of(name).isDefined()))
                .distinct()
                .map(name -> SettingsPlan.of(name, config, state.of(name)))
                .toList();
        if (state.latestChange() < 0) {
            writer.requireUpgraded("a new deployment");
        } else {
            config.campaigns().forEach(campaign -> LaterSettings.requireUpgraded(campaign, writer));
        }
        long before = state.latestChange();
        plans.forEach(plan -> impose(plan, state.of(plan.campaign())));
        check();
        if (state.isUpgraded() && state.latestChange() > before) {
            try {
                writer.confirm(state.latestChange(), SettingsWriter.CONFIRM_TIMEOUT, true);
            } catch (UnconfirmedException e) {
                LOG.warn("This start changes the settings; {}", e.getMessage());
            }
        }
    }

    /**
     * Tells all instances whether they can use the replies topic, as this start found it. During an upgrade it does nothing, so call it
     * again later.
     */
    public void announceReplies(int partitions) {
        if (!repliesAnnounced && log.state().isUpgraded()) {
            if (log.state().replyPartitions() != partitions) {
                long unused = writer.append(new SettingsEntry.Replies(partitions));
                log.catchUp();
            }
            repliesAnnounced = true;
        }
    }

    private void impose(SettingsPlan plan, InForce inForce) {
        Definition given = plan.definition();
        if (!log.state().isUpgraded()) {
            if (given != null && (inForce.layout() == null || inForce.budgetMicros() != given.budgetMicros())) {
                long unused = writer.append(
                        new SettingsEntry.Started(plan.campaign(), false, given.layout(), given.budgetMicros()));
            }
        } else if (!inForce.outlastsStartWith(given)) {
            long unused = writer.append(new SettingsEntry.Defined(plan.campaign(), SettingsEntry.Cause.START, given));
        } else {
            Definition last = inForce.atLastStart();
            if (given != null
                    && last != null
                    && last.text().isEmpty()
                    && !given.text().isEmpty()) {
                // The first release recorded only part of the last start, and the next one needs all of it to compare
                // with.
                long unused = writer.append(
                        new SettingsEntry.Defined(plan.campaign(), SettingsEntry.Cause.EARLIER_START, given));
            }
            if (!plan.differences().isEmpty()) {
                LOG.warn(
                        "Campaign {} keeps what was last applied, which the file would change in {}. Update the file, or run nudge apply with it",
                        plan.campaign(),
                        plan.differences());
            }
        }
    }
}
