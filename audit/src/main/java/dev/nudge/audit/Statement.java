package dev.nudge.audit;

import static java.util.Objects.requireNonNull;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.Patience;
import dev.nudge.events.Compensation;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.LongAccumulator;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * What became payable on some days, from the compensations topic. It reads only that stretch of the topic.
 *
 * @param cutUntil retention may have deleted payments of those days up to this time; null if it has not
 */
public record Statement(List<Row> rows, @Nullable Instant cutUntil) {
    /** An event is stamped inside its transaction, so the topic is in order of time to well within this. */
    private static final Duration DISORDER = Duration.ofMinutes(15);

    private static final int LOOK_AHEAD = 100;

    private static final Comparator<@Nullable String> TEXT = Comparator.nullsFirst(Comparator.naturalOrder());
    private static final Comparator<Key> ORDER = Comparator.comparing(Key::day, TEXT)
            .thenComparing(Key::campaign)
            .thenComparing(Key::agentId, TEXT)
            .thenComparing(Key::currency, TEXT);

    public enum By {
        AGENT,
        CAMPAIGN,
        DAY
    }

    /** What a row adds up. A part that the statement is not by is null. */
    public record Key(
            @Nullable String day,
            String campaign,
            @Nullable String agentId,
            @Nullable String currency) {}

    public record Row(Key key, long payments, long amountMicros) {}

    /**
     * @param zones each campaign's time zone; one that is missing has UTC
     * @param beganAt when the deployment first ran
     */
    public static Statement read(
            Deployment deployment, LocalDate from, LocalDate to, By by, Map<String, ZoneId> zones, long beganAt) {
        long horizon = horizon(deployment, beganAt);
        List<ZoneId> inUse = zones.isEmpty() ? List.of(ZoneOffset.UTC) : List.copyOf(zones.values());
        long start =
                inUse.stream().mapToLong(zone -> midnight(from, zone)).min().orElseThrow();
        long end = inUse.stream()
                .mapToLong(zone -> midnight(to.plusDays(1), zone))
                .max()
                .orElseThrow();
        EventSerdes events = deployment.serdes();
        Map<Key, Row> rows = new TreeMap<>(ORDER);
        try (Consumer<byte[], byte[]> consumer = deployment.consumer()) {
            List<TopicPartition> partitions = Cluster.partitions(consumer, deployment.topic(Topic.COMPENSATIONS));
            boolean cut = Math.min(horizon, wholeFrom(consumer, consumer.endOffsets(partitions))) >= start;
            consumer.assign(partitions);
            Map<TopicPartition, Long> ends = Cluster.offsetsAt(consumer, end + DISORDER.toMillis());
            (cut ? consumer.beginningOffsets(partitions) : Cluster.offsetsAt(consumer, start)).forEach(consumer::seek);
            Cluster.readUntil(consumer, ends, record -> {
                Compensation event = Patience.get(
                        deployment, () -> events.read(Topic.COMPENSATIONS, record.headers(), record.value()));
                LocalDate day = LocalDate.ofInstant(
                        event.getTimestamp(), zones.getOrDefault(event.getCampaign(), ZoneOffset.UTC));
                if (DecisionRules.isPayable(event) && !day.isBefore(from) && !day.isAfter(to)) {
                    Key key = new Key(
                            by == By.DAY ? day.toString() : null,
                            event.getCampaign(),
                            by == By.AGENT ? event.getAgentId() : null,
                            event.getCurrency());
                    rows.merge(
                            key,
                            new Row(key, 1, event.getAmountMicros()),
                            (sum, one) -> new Row(key, sum.payments() + 1, sum.amountMicros() + one.amountMicros()));
                }
            });
            // Again, so that it also covers what was deleted meanwhile.
            long wholeFrom = Math.min(horizon, wholeFrom(consumer, consumer.endOffsets(partitions)));
            return new Statement(
                    List.copyOf(rows.values()),
                    wholeFrom >= start ? Instant.ofEpochMilli(Math.min(wholeFrom, System.currentTimeMillis())) : null);
        }
    }

    /**
     * The time from which on retention has deleted nothing, however quiet the topic has been. It is {@link Long#MAX_VALUE}
     * where age cannot be why records are gone: the topic has a size limit, or the deployment is younger than its retention.
     */
    private static long horizon(Deployment deployment, long beganAt) {
        ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, deployment.topic(Topic.COMPENSATIONS));
        try (Admin admin = deployment.admin()) {
            Config settings = requireNonNull(
                    Cluster.await(admin.describeConfigs(List.of(topic)).all()).get(topic));
            long millis = limit(settings, TopicConfig.RETENTION_MS_CONFIG);
            long horizon = System.currentTimeMillis() - millis;
            return millis > 0 && limit(settings, TopicConfig.RETENTION_BYTES_CONFIG) < 0 && beganAt < horizon
                    ? horizon
                    : Long.MAX_VALUE;
        } catch (AuthorizationException | UnknownTopicOrPartitionException cannotTell) {
            return Long.MAX_VALUE;
        }
    }

    private static long limit(Config settings, String name) {
        ConfigEntry entry = settings.get(name);
        return entry == null || entry.value() == null ? 0 : Long.parseLong(entry.value());
    }

    /**
     * What was deleted from a partition is older than its first record. If none is left, nothing is known. The record is read,
     * because a search by time finds nothing while a segment that is wholly deleted still lies on the broker's disk.
     */
    private static long wholeFrom(Consumer<byte[], byte[]> consumer, Map<TopicPartition, Long> ends) {
        long wholeFrom = Long.MIN_VALUE;
        for (var start : consumer.beginningOffsets(ends.keySet()).entrySet()) {
            if (start.getValue() > 0) {
                LongAccumulator first = new LongAccumulator(Math::min, Long.MAX_VALUE);
                long end = requireNonNull(ends.get(start.getKey()));
                consumer.assign(List.of(start.getKey()));
                consumer.seek(start.getKey(), start.getValue());
                for (long upTo = start.getValue(); upTo < end && first.get() == Long.MAX_VALUE; upTo += LOOK_AHEAD) {
                    Cluster.readUntil(
                            consumer,
                            Map.of(start.getKey(), Math.min(end, upTo + LOOK_AHEAD)),
                            record -> first.accumulate(record.timestamp() + Retention.DISORDER_MILLIS));
                }
                wholeFrom = Math.max(wholeFrom, first.get());
            }
        }
        return wholeFrom;
    }

    private static long midnight(LocalDate day, ZoneId zone) {
        return day.atStartOfDay(zone).toInstant().toEpochMilli();
    }
}
