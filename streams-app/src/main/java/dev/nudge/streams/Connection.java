package dev.nudge.streams;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.cluster.Patience;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.messaging.BrokerClock;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.settings.Controls;
import dev.nudge.streams.settings.GroupMembers;
import dev.nudge.streams.settings.SettingsLog;
import dev.nudge.streams.settings.SettingsWriter;
import dev.nudge.streams.startup.TopicSetup;
import dev.nudge.streams.warmstart.WarmStart;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;

/** The clients and the settings topic of a deployment, for an instance or for one command of its owner. */
public final class Connection implements AutoCloseable {
    final Admin admin;
    final HopBroadcaster hop;
    final BrokerClock clock;
    final SettingsLog log;
    final SettingsWriter writer;

    private final ServiceConfig config;
    private final Deque<Runnable> toClose = new ArrayDeque<>();

    /**
     * Creates the topics that are missing. Call {@link Cluster#requireReachable} first.
     *
     * @throws RefusedSettingException if the configuration does not fit the topics that are there
     */
    public Connection(ServiceConfig config) {
        this.config = config;
        Deployment deployment = config.deployment();
        try {
            Admin client = deployment.admin();
            toClose.push(() -> client.close(Duration.ZERO));
            Patience.run(deployment, () -> TopicSetup.prepare(config, client));
            Producer<byte[], byte[]> producer = deployment.producer(Map.of(ProducerConfig.LINGER_MS_CONFIG, 0));
            toClose.push(() -> producer.close(Duration.ZERO));
            HopBroadcaster broadcaster = new HopBroadcaster(config, producer);
            admin = client;
            hop = broadcaster;
            clock = Patience.get(deployment, () -> new BrokerClock(broadcaster::brokerTime));
            log = new SettingsLog(deployment);
            toClose.push(log::close);
            writer = new SettingsWriter(deployment, log, admin, producer, broadcaster::brokerTime);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    public Controls controls() {
        return new Controls(config, log, writer, hop);
    }

    /** @throws RefusedSettingException during an upgrade, or if no instance runs the campaign as this file has it */
    public WarmStart warmStart(Campaign campaign) {
        log.catchUp();
        writer.requireUpgraded("learn");
        if (GroupMembers.of(config.deployment(), admin).instances().isEmpty()) {
            throw new KafkaUnavailableException("learn needs the service, and no instance of "
                    + config.deployment().name() + " is running; start one with nudge run");
        }
        return new WarmStart(config, campaign, hop);
    }

    @Override
    public void close() {
        while (!toClose.isEmpty()) {
            toClose.pop().run();
        }
    }
}
