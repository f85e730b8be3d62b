package dev.nudge.sandbox;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** Apache Kafka's own server in KRaft mode. Unless told otherwise it is a whole cluster of one node. */
public final class Broker implements AutoCloseable {
    private static final String CLUSTER_ID = "bnVkZ2Utc2FuZGJveC0wMQ";

    private final KafkaRaftServer server;
    private final int port;

    /**
     * Starts on the data in a folder, or on a new one.
     *
     * @param port 0 picks a free one
     * @param overrides broker settings that replace the sandbox's own
     */
    public Broker(Path folder, int port, Map<String, String> overrides) {
        this.port = Ports.checked(port, "the broker");
        String controller = Ports.HOST + ":" + Ports.free();
        Map<String, String> settings = settings(folder, this.port, controller);
        if (!overrides.containsKey("controller.quorum.voters")) {
            CrashRecovery.runIfNeeded(folder, settings, controller);
        }
        settings.putAll(overrides);
        if (!Files.exists(folder.resolve("meta.properties"))) {
            format(folder, Integer.parseInt(Objects.requireNonNull(settings.get("node.id"))));
        }
        server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
        server.startup();
    }

    public String bootstrapServers() {
        return Ports.HOST + ":" + port;
    }

    private static Map<String, String> settings(Path folder, int port, String controller) {
        Map<String, String> settings = new HashMap<>();
        settings.put("process.roles", "broker,controller");
        settings.put("node.id", "1");
        settings.put("controller.quorum.voters", "1@" + controller);
        settings.put("controller.listener.names", "CONTROLLER");
        settings.put("listeners", "CLIENT://" + Ports.HOST + ":" + port + ",CONTROLLER://" + controller);
        settings.put("inter.broker.listener.name", "CLIENT");
        settings.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
        settings.put("log.dir", folder.toAbsolutePath().toString());
        // A topic made by accident would have the wrong partitions and timestamps.
        settings.put("auto.create.topics.enable", "false");
        settings.put("group.initial.rebalance.delay.ms", "0");
        settings.put("offsets.topic.num.partitions", "1");
        settings.put("offsets.topic.replication.factor", "1");
        settings.put("transaction.state.log.num.partitions", "1");
        settings.put("transaction.state.log.replication.factor", "1");
        settings.put("transaction.state.log.min.isr", "1");
        // A dead instance's transaction holds up every reader until this check finds it.
        settings.put("transaction.abort.timed.out.transaction.cleanup.interval.ms", "1000");
        settings.put("log.cleaner.dedupe.buffer.size", "16777216");
        settings.put("log.segment.bytes", "67108864");
        settings.put("log.index.size.max.bytes", "1048576");
        settings.put("log.retention.check.interval.ms", "30000");
        settings.put("num.io.threads", "4");
        settings.put("num.network.threads", "2");
        return settings;
    }

    private static void format(Path folder, int nodeId) {
        String path = folder.toAbsolutePath().toString();
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                    .setNodeId(nodeId)
                    .setClusterId(CLUSTER_ID)
                    .setControllerListenerName("CONTROLLER")
                    .setMetadataLogDirectory(path)
                    .addDirectory(path)
                    .run();
        } catch (Exception e) {
            throw new SandboxException("cannot prepare " + folder + " for the broker: " + e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }
}
