package dev.nudge.streams.settings;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.config.ServiceConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps an instance's {@link Campaigns} in step with the settings topic, and says in the topic how far it has come. */
public final class SettingsFollower {
    public static final Duration PAUSE = Duration.ofMillis(50);

    private static final Logger LOG = LoggerFactory.getLogger(SettingsFollower.class);

    /** @param appliedAt the apply for which its catalogue was last read */
    private record Built(Campaign campaign, Definition definition, long appliedAt) {}

    /** @param due true once no decision under earlier settings can still be committed */
    private record Report(SettingsEntry.Followed entry, BooleanSupplier due) {}

    private final ServiceConfig config;
    private final SettingsLog log;
    private final SettingsWriter writer;
    private final Campaigns campaigns;
    private final String instance;
    private final Supplier<BooleanSupplier> whenTransactionsEnd;
    private final Map<String, Built> built = new LinkedHashMap<>();

    /** The latest change of each campaign that the log has told of. */
    private final Map<String, SettingsHistory.Change> logged = new HashMap<>();

    private boolean startRecorded;
    private SettingsEntry.Followed followed;
    private long reported = -1;
    private @Nullable Report pending;

    /** Call {@link #start} before anything is decided. */
    public SettingsFollower(
            ServiceConfig config,
            SettingsLog log,
            SettingsWriter writer,
            Campaigns campaigns,
            String instance,
            Supplier<BooleanSupplier> whenTransactionsEnd) {
        this.whenTransactionsEnd = whenTransactionsEnd;
        this.config = config;
        this.log = log;
        this.writer = writer;
        this.campaigns = campaigns;
        this.instance = instance;
        this.followed = new SettingsEntry.Followed(instance, -1, "");
    }

    /** @throws RefusedSettingException if this instance cannot run what is in force */
    public synchronized void start() {
        startRecorded = log.state().isUpgraded();
        config.campaigns()
                .forEach(campaign -> built.put(
                        campaign.name(),
                        new Built(
                                campaign,
                                Definition.of(campaign, config),
                                log.state().of(campaign.name()).appliedAt())));
        refresh();
        if (!followed.problem().isEmpty()) {
            throw new RefusedSettingException(followed.problem() + "; mend that, or run nudge apply with this file");
        }
    }

    /** Makes sure that nothing which has been written by now is missed. */
    public void catchUp() {
        log.catchUp();
        refresh();
    }

    /** Call it again and again, from one thread. */
    public void follow() {
        log.poll();
        if (!startRecorded && log.state().isUpgraded()) {
            config.campaigns()
                    .forEach(campaign -> writer.append(new SettingsEntry.Defined(
                            campaign.name(), SettingsEntry.Cause.EARLIER_START, Definition.of(campaign, config))));
            startRecorded = true;
            log.catchUp();
        }
        SettingsEntry.Followed now = refresh();
        if (pending == null && startRecorded && now.offset() > reported) {
            pending = new Report(now, whenTransactionsEnd.get());
        }
        if (pending != null && pending.due().getAsBoolean()) {
            long unused = writer.append(pending.entry());
            reported = pending.entry().offset();
            pending = null;
        }
    }

    private synchronized SettingsEntry.Followed refresh() {
        SettingsState state = log.state();
        long offset = state.latestChange();
        if (offset == followed.offset()) {
            return followed;
        }
        String problem = "";
        List<Campaigns.Running> running = new ArrayList<>();
        for (String name : Stream.concat(built.keySet().stream(), state.names().stream())
                .distinct()
                .toList()) {
            InForce inForce = state.of(name);
            try {
                rebuild(name, inForce);
            } catch (RuntimeException e) {
                problem = "it cannot run what is in force for campaign " + name + ": " + e.getMessage();
                LOG.error("This instance keeps its old settings, since {}", problem);
            }
            logChanges(name, state.changes(name), inForce);
            Built current = built.get(name);
            if (current != null && !inForce.removed()) {

                running.add(new Campaigns.Running(
                        current.campaign(),
                        current.definition().layout().digest(),
                        inForce.budget(),
                        inForce.paused(),
                        inForce.since(),
                        state.earlierShards(name)));
            }
        }
        campaigns.replace(running);
        followed = new SettingsEntry.Followed(instance, offset, problem);
        return followed;
    }

    /** At a start the changes are old, so it tells only of a pause. */
    private void logChanges(String campaign, List<SettingsHistory.Change> newestFirst, InForce inForce) {
        if (followed.offset() < 0) {
            if (inForce.paused()) {
                LOG.info("Campaign {} is paused", campaign);
            }
        } else {
            List<SettingsHistory.Change> fresh = new ArrayList<>(newestFirst.stream()
                    .takeWhile(change -> !change.equals(logged.get(campaign)))
                    .toList());
            Collections.reverse(fresh);
            fresh.forEach(change -> LOG.info("Campaign {} {}", campaign, change.words()));
        }
        newestFirst.stream().findFirst().ifPresent(latest -> logged.put(campaign, latest));
    }

    private void rebuild(String name, InForce inForce) {
        Definition wanted = inForce.definition();
        Built current = built.get(name);
        if (wanted == null || (wanted.text().isEmpty() && current != null)) {
            return;
        }
        if (current == null
                || !Definition.isSame(current.definition(), wanted)
                || (current.campaign().arms() instanceof Catalogue && current.appliedAt() != inForce.appliedAt())) {
            built.put(name, new Built(config.texts().parser().apply(name, wanted.text()), wanted, inForce.appliedAt()));
        }
    }
}
