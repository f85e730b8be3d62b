package dev.nudge.sandbox;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.errors.BrokerIdNotRegisteredException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.utils.Time;

/**
 * After a crash, a lone node wakes up as the leader that it was, takes up its half-finished commits, and is then fenced.
 * Kafka 4.3.1 and 4.4.0 take a partition with no leader for a deleted one and skip its commit marker, which tears the
 * transaction (KAFKA-20734). So the controller first runs alone, and retires the old broker.
 */
final class CrashRecovery {
    private CrashRecovery() {}

    static void runIfNeeded(Path folder, Map<String, String> settings, String controller) {
        if (!Files.exists(folder.resolve("meta.properties")) || Files.exists(folder.resolve(".kafka_cleanshutdown"))) {
            return;
        }
        Map<String, String> alone = new HashMap<>(settings);
        alone.put("process.roles", "controller");
        alone.put("listeners", "CONTROLLER://" + controller);
        KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(alone, false), Time.SYSTEM);
        server.startup();
        try (Admin admin = Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_CONTROLLERS_CONFIG, controller))) {
            admin.unregisterBroker(1).all().get();
        } catch (ExecutionException e) {
            if (!(e.getCause() instanceof BrokerIdNotRegisteredException)) {
                throw new SandboxException("cannot recover the broker in " + folder + ": " + e.getCause(), e);
            }
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        } finally {
            server.shutdown();
            server.awaitShutdown();
        }
    }
}
