package dev.nudge.streams.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopMessage;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * The settings that stored state depends on, kept in a topic so that an instance with no local state can be refused
 * too. Every reader folds the same entries in the same order, so of two instances that start at once with settings
 * that clash, the first to write wins and the other learns that it lost.
 */
public final class SettingsLog implements AutoCloseable {
    private record InForce(Layout layout, long budgetMicros, long budgetRevision) {}

    private final ServiceConfig config;
    private final Producer<byte[], byte[]> producer;
    private final LongSupplier clock;
    private final Consumer<byte[], byte[]> consumer;
    private final Map<String, InForce> inForce = new HashMap<>();
    /** For each campaign and budget, the latest revision that had it. */
    private final Map<Map.Entry<String, Long>, Long> revisions = new HashMap<>();

    private volatile boolean upgraded;

    public SettingsLog(ServiceConfig config, Producer<byte[], byte[]> producer, LongSupplier clock) {
        this.clock = clock;
        this.config = config;
        this.producer = producer;
        this.consumer = config.deployment().consumer();
        consumer.assign(List.of(new TopicPartition(topic(config.deployment()), 0)));
    }

    public static String topic(Deployment deployment) {
        return deployment.name() + ".settings";
    }

    /** @throws RefusedSettingException if any campaign does not fit its stored state */
    public synchronized Campaigns start() {
        catchUp();
        if (inForce.isEmpty()) {
            // No instance has ever run here, so there is no upgrade to wait for.
            endUpgrade();
        }
        config.campaigns().forEach(this::requireFit);
        for (Campaign campaign : config.campaigns()) {
            InForce known = inForce.get(campaign.name());
            if (known == null || known.budgetMicros() != campaign.pricing().budgetMicros()) {
                append(campaign, false);
            }
        }
        catchUp();
        config.campaigns().forEach(this::requireFit);
        return new Campaigns(
                config.campaigns(),
                config.partitions(),
                campaign -> requireNonNull(revisions.get(
                        Map.entry(campaign.name(), campaign.pricing().budgetMicros()))));
    }

    /** Whether format 2 may be written. Once true, it stays so. */
    public boolean isUpgraded() {
        return upgraded;
    }

    public synchronized void endUpgrade() {
        append(new SettingsEntry.Upgraded());
        catchUp();
    }

    /** Takes in what others have written. */
    public synchronized void follow() {
        consumer.poll(Duration.ZERO).forEach(this::apply);
    }

    /** * Tells every partition to learn afresh, and then allows the campaign's new layout. Running it twice is harmless.
     *
     * @return false if the campaign has never run
     */
    public synchronized boolean reset(Campaign campaign) {
        catchUp();
        InForce known = inForce.get(campaign.name());
        if (known == null) {
            return false;
        }
        requireFixed(campaign, known);
        new HopBroadcaster(config, producer).send(new HopMessage.Reset(campaign.name()));
        append(campaign, true);
        return true;
    }

    private void requireFit(Campaign campaign) {
        InForce known = inForce.get(campaign.name());
        if (known != null) {
            requireFixed(campaign, known);
            requireSame(
                    campaign,
                    known.layout().learning(),
                    layout(campaign).learning(),
                    "What it has learned would mean something else. Change it back, or start its learning afresh with: "
                            + "nudge reset --config FILE --campaign " + campaign.name());
        }
    }

    private void requireFixed(Campaign campaign, InForce known) {
        requireSame(
                campaign,
                known.layout().fixed(),
                layout(campaign).fixed(),
                "Its stored spending would mean something else, and a reset keeps spending. "
                        + "Change it back, or give the campaign a new name");
    }

    private static void requireSame(
            Campaign campaign, Map<String, String> stored, Map<String, String> given, String wayOut) {
        stored.forEach((setting, value) -> {
            if (!value.equals(given.get(setting))) {
                throw new RefusedSettingException("campaign " + campaign.name() + ": " + setting + " was " + value
                        + " and is now " + given.get(setting) + ". " + wayOut);
            }
        });
    }

    private Layout layout(Campaign campaign) {
        return Layout.of(campaign, config.partitions());
    }

    private void append(Campaign campaign, boolean reset) {
        append(new SettingsEntry.Started(
                campaign.name(), reset, layout(campaign), campaign.pricing().budgetMicros()));
    }

    /** Each key is new, so compaction keeps every entry and retention never applies. */
    private void append(SettingsEntry entry) {
        byte[] key = UUID.randomUUID().toString().getBytes(UTF_8);
        Cluster.await(producer.send(
                new ProducerRecord<>(topic(config.deployment()), 0, clock.getAsLong(), key, entry.encode())));
    }

    private void catchUp() {
        Cluster.readUntil(consumer, consumer.endOffsets(consumer.assignment()), this::apply);
    }

    private void apply(ConsumerRecord<byte[], byte[]> record) {
        if (SettingsEntry.decode(record.value()) instanceof SettingsEntry.Started started) {
            apply(started);
        } else {
            upgraded = true;
        }
    }

    private void apply(SettingsEntry.Started entry) {
        InForce before = inForce.get(entry.campaign());
        InForce after = before;
        if (before == null) {
            after = new InForce(entry.layout(), entry.budgetMicros(), 0);
        } else if (entry.reset()) {
            after = new InForce(entry.layout(), before.budgetMicros(), before.budgetRevision());
        } else if (entry.layout().equals(before.layout()) && entry.budgetMicros() != before.budgetMicros()) {
            after = new InForce(before.layout(), entry.budgetMicros(), before.budgetRevision() + 1);
        }
        inForce.put(entry.campaign(), requireNonNull(after));
        revisions.put(Map.entry(entry.campaign(), after.budgetMicros()), after.budgetRevision());
    }

    @Override
    public synchronized void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
