package dev.nudge.streams.startup;

import dev.nudge.cluster.Cluster;
import dev.nudge.streams.config.ServiceConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.streams.KafkaStreams;

/** The state folder. It is only a copy of the changelogs, and must be dropped if they are other topics now. */
public final class StateFolder {
    private StateFolder() {}

    /**
     * Kafka Streams would trust state left by another cluster, or by topics that were deleted and made again. The id of
     * the hop topic tells those apart.
     */
    public static void dropIfForeign(ServiceConfig config, Admin admin, KafkaStreams streams) {
        String hop = config.deployment().hop();
        String id = Cluster.await(admin.describeTopics(List.of(hop)).allTopicNames())
                .values()
                .iterator()
                .next()
                .topicId()
                .toString();
        Path origin = config.stateFolder().resolve(config.deployment().name() + ".origin");
        try {
            if (!Files.exists(origin) || !Files.readString(origin).equals(id)) {
                streams.cleanUp();
                Files.writeString(origin, id);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write " + origin, e);
        }
    }
}
