package dev.nudge.streams.http.gateway;

import dev.nudge.streams.config.HttpConfig;
import dev.nudge.streams.messaging.HopMessage;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.state.HostInfo;

/**
 * Gives each instance a partition of the replies topic, by its rank among the instances. Two that share one for a while only read
 * each other's answers in vain.
 */
public final class ReplyAddress implements IntSupplier {
    private static final long CHECK_EVERY_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final KafkaStreams streams;
    private final HostInfo self;
    private final IntSupplier partitions;
    private volatile int rank;
    private volatile long checkedAt = System.nanoTime() - CHECK_EVERY_NANOS;

    /** @param partitions of the replies topic; 0 while there is none to use */
    public ReplyAddress(KafkaStreams streams, HttpConfig http, IntSupplier partitions) {
        this.streams = streams;
        this.self = HostInfo.buildFromEndpoint(http.advertisedAddress());
        this.partitions = partitions;
    }

    @Override
    public int getAsInt() {
        if (System.nanoTime() - checkedAt >= CHECK_EVERY_NANOS && streams.state() == KafkaStreams.State.RUNNING) {
            checkedAt = System.nanoTime();
            rank = (int) streams.metadataForAllStreamsClients().stream()
                    .filter(other -> other.hostInfo().toString().compareTo(self.toString()) < 0)
                    .count();
        }
        int count = partitions.getAsInt();
        return count == 0 ? HopMessage.Source.NOBODY : rank % count;
    }
}
