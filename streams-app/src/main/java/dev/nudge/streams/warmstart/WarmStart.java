package dev.nudge.streams.warmstart;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.decision.DecisionId;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.settings.CellPartitioner;
import dev.nudge.streams.settings.Layout;
import dev.nudge.streams.store.ByteWriter;
import dev.nudge.streams.store.Store;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Bytes;

/**
 * One run of {@code nudge learn}. It sends rows to the partitions of their cells, and only a few messages ahead of each one's
 * receipts, so that contexts never wait long behind them.
 */
public final class WarmStart implements AutoCloseable {
    private static final int ROWS_A_MESSAGE = 250;
    private static final int MESSAGES_AHEAD = 4;
    private static final Duration SILENCE = Duration.ofMinutes(2);

    /** How far one partition has come. */
    private static final class Lane {
        final List<HopMessage.Row> waiting = new ArrayList<>();
        long sent;
        long received;
        long resetAt;
    }

    private final Campaign campaign;
    private final long layout;
    private final HopBroadcaster hop;
    private final Consumer<byte[], byte[]> receipts;
    private final long run = new SecureRandom().nextLong();
    private final List<Lane> lanes;
    private long taught;

    /** @throws RefusedSettingException if the service runs the campaign with another layout */
    public WarmStart(ServiceConfig config, Campaign campaign, HopBroadcaster hop) {
        this.campaign = campaign;
        this.layout = Layout.of(campaign, config.partitions()).digest();
        this.hop = hop;
        this.lanes = Stream.generate(Lane::new).limit(config.partitions()).toList();
        this.receipts = config.deployment().consumer();
        try {
            receipts.assign(Cluster.partitions(
                    receipts, Store.LEDGER.changelog(config.deployment().name())));
            receipts.endOffsets(receipts.assignment()).forEach(receipts::seek);
            flush();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** When the partition that made a decision last reset the campaign; 0 if that is not known. */
    public long resetAt(String decisionId) {
        DecisionId id = DecisionId.parse(decisionId);
        return id == null || id.partition() >= lanes.size() ? 0 : lanes.get(id.partition()).resetAt;
    }

    /** @param id with the context and the arm, tells this row from others, however the reward's settings change */
    public void add(String id, Grid.Snapped context, Arm arm, double reward) {
        // A catalogue's item is known by its id, since its features may be edited.
        long digest = new ByteWriter()
                .text(id)
                .reals(context.features())
                .texts(context.cell().segments())
                .reals(arm.item() == null ? arm.values() : new double[0])
                .optionalText(arm.item())
                .digest();
        int partition = CellPartitioner.partition(campaign.name(), context.cell(), lanes.size());
        Lane lane = lanes.get(partition);
        lane.waiting.add(
                new HopMessage.Row(digest, context.features(), context.cell().segments(), arm, reward));
        if (lane.waiting.size() == ROWS_A_MESSAGE) {
            await(() -> lane.sent - lane.received < MESSAGES_AHEAD);
            send(partition);
        }
    }

    /** Returns once every row so far has been committed. */
    public void flush() {
        IntStream.range(0, lanes.size()).forEach(this::send);
        await(() -> lanes.stream().allMatch(lane -> lane.received == lane.sent));
    }

    /** How many of this run's rows are known to have taught. */
    public long taught() {
        return taught;
    }

    private void send(int partition) {
        Lane lane = lanes.get(partition);
        Cluster.await(
                hop.send(partition, new HopMessage.Rows(campaign.name(), layout, run, ++lane.sent, lane.waiting)));
        lane.waiting.clear();
    }

    private void await(BooleanSupplier done) {
        Bytes key = Receipt.key(campaign.name());
        long heardAt = System.nanoTime();
        while (!done.getAsBoolean()) {
            for (ConsumerRecord<byte[], byte[]> record : receipts.poll(Duration.ofMillis(100))) {
                Receipt receipt = Arrays.equals(record.key(), key.get()) ? Receipt.decode(record.value()) : null;
                if (receipt != null && receipt.run() == run) {
                    note(lanes.get(record.partition()), receipt);
                    heardAt = System.nanoTime();
                }
            }
            if (System.nanoTime() - heardAt > SILENCE.toNanos()) {
                throw new KafkaUnavailableException("the service has taken no rows for " + SILENCE.toMinutes()
                        + " minutes; check that it is ready, and run this again, which teaches no row twice");
            }
        }
    }

    private void note(Lane lane, Receipt receipt) {
        if (!receipt.fits()) {
            throw new RefusedSettingException("the service does not run " + campaign.name()
                    + " with this file's features and arms; run nudge apply with the file first");
        }
        lane.received = receipt.sent();
        lane.resetAt = receipt.resetAt();
        taught += receipt.taught();
    }

    @Override
    public void close() {
        receipts.close(CloseOptions.timeout(Duration.ZERO));
    }
}
