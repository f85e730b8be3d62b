package dev.nudge.streams.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.streams.config.RefusedSettingException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes to the settings topic, and waits until every live instance has followed. */
public final class SettingsWriter {
    /** Longer than a dead instance stays in the group. */
    public static final Duration CONFIRM_TIMEOUT = Duration.ofSeconds(10);

    private static final Logger LOG = LoggerFactory.getLogger(SettingsWriter.class);
    private static final long POLL_MILLIS = 25;

    private final Deployment deployment;
    private final SettingsLog log;
    private final Admin admin;
    private final Producer<byte[], byte[]> producer;
    private final LongSupplier clock;

    public SettingsWriter(
            Deployment deployment,
            SettingsLog log,
            Admin admin,
            Producer<byte[], byte[]> producer,
            LongSupplier clock) {
        this.deployment = deployment;
        this.log = log;
        this.admin = admin;
        this.producer = producer;
        this.clock = clock;
    }

    long append(SettingsEntry entry) {
        return Cluster.await(producer.send(record(entry))).offset();
    }

    /** {@code Followed} is keyed by its instance. All other entries get a new key, so that compaction keeps them. */
    public ProducerRecord<byte[], byte[]> record(SettingsEntry entry) {
        String key = entry instanceof SettingsEntry.Followed followed
                ? followed.instance()
                : UUID.randomUUID().toString();
        return new ProducerRecord<>(
                SettingsLog.topic(deployment), 0, clock.getAsLong(), key.getBytes(UTF_8), entry.encode());
    }

    /**
     * Ends an upgrade, unless it has ended. That takes as long as an instance of the first release must have been absent.
     *
     * @param what the thing that needs it
     * @throws RefusedSettingException if an instance of the first release stays in the group
     */
    public void requireUpgraded(String what) {
        if (log.state().isUpgraded() || log.state().latestChange() < 0) {
            endUpgrade();
            return;
        }
        BooleanSupplier present = () -> GroupMembers.of(deployment, admin).anyOfFirstRelease();
        // One that was killed a moment ago is still listed, and one that stood still for a while is about to come back.
        if (!awaitUntil(CONFIRM_TIMEOUT.minusSeconds(2), () -> !present.getAsBoolean())
                || (awaitUntil(UpgradeWatch.ABSENCE, () -> log.state().isUpgraded() || present.getAsBoolean())
                        && !log.state().isUpgraded())) {
            throw new RefusedSettingException(
                    what + " is refused while an instance of the previous release is still in the group "
                            + deployment.name() + "; upgrade or stop every instance first");
        }
        endUpgrade();
    }

    void endUpgrade() {
        log.catchUp();
        if (!log.state().isUpgraded()) {
            if (log.state().latestChange() >= 0) {
                LOG.info("The upgrade has ended. The previous release can no longer run {}", deployment.name());
            }
            long unused = append(new SettingsEntry.Upgraded());
            log.catchUp();
        }
    }

    /**
     * Returns once every instance in the group decides under all entries up to an offset. One that joins later reads them
     * before it decides, and one that has left the group can commit nothing.
     *
     * @param whole whether an instance that could not take some campaign's settings counts as a failure
     * @throws UnconfirmedException if one does not say so in time
     */
    void confirm(long offset, Duration timeout, boolean whole) {
        Set<String> live = new TreeSet<>();
        Predicate<String> hasFollowed = instance -> {
            SettingsEntry.Followed followed = log.state().followedBy(instance);
            return followed != null && followed.offset() >= offset;
        };
        boolean confirmed = awaitUntil(timeout, () -> {
            GroupMembers members = GroupMembers.of(deployment, admin);
            if (members.anyOfFirstRelease()) {
                throw new UnconfirmedException(
                        "it is recorded, but an instance of the previous release has come back, and does not follow it; stop that instance");
            }
            live.clear();
            live.addAll(members.instances());
            log.poll();
            return live.stream().allMatch(hasFollowed);
        });
        if (!confirmed) {
            throw new UnconfirmedException("it is recorded, but "
                    + live.stream().filter(hasFollowed.negate()).count() + " of " + live.size()
                    + " live instances did not confirm it in " + timeout.toSeconds()
                    + " seconds and may still decide as before; try again, or stop them");
        }
        List<String> problems = live.stream()
                .map(instance ->
                        requireNonNull(log.state().followedBy(instance)).problem())
                .filter(problem -> !problem.isEmpty())
                .toList();
        if (problems.isEmpty() || !whole) {
            long unused = append(new SettingsEntry.Confirmed(offset));
        } else {
            throw new UnconfirmedException(
                    "it is recorded, but an instance keeps its old settings: " + problems.get(0));
        }
    }

    private static boolean awaitUntil(Duration timeout, BooleanSupplier condition) {
        long deadline = System.nanoTime() + timeout.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() > deadline) {
                return false;
            }
            Utils.sleep(POLL_MILLIS);
        }
        return true;
    }
}
