package dev.nudge.streams;

import static org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;
import static org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.cluster.Patience;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.RegistryUnavailableException;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.budget.BudgetMessage;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.config.StreamsClients;
import dev.nudge.streams.config.StreamsSettings;
import dev.nudge.streams.http.HttpApi;
import dev.nudge.streams.learning.LearnerMemory;
import dev.nudge.streams.messaging.BrokerClock;
import dev.nudge.streams.messaging.HopBroadcaster;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.monitoring.Backlog;
import dev.nudge.streams.monitoring.Health;
import dev.nudge.streams.monitoring.PipelineMeters;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.settings.GroupMembers;
import dev.nudge.streams.settings.SettingsLog;
import dev.nudge.streams.settings.UpgradeWatch;
import dev.nudge.streams.startup.LostOffsetsCheck;
import dev.nudge.streams.startup.StateFolder;
import dev.nudge.streams.startup.TopicSetup;
import dev.nudge.streams.topology.InstanceParts;
import dev.nudge.streams.topology.NudgeTopology;
import dev.nudge.streams.topology.RegistryWait;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.errors.ApplicationRecoverableException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TransactionAbortableException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One instance of Nudge. */
public final class Service implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Service.class);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(15);

    private static final Duration SETTINGS_PAUSE = Duration.ofMillis(100);

    private final Deque<Runnable> toClose = new ArrayDeque<>();
    private final CompletableFuture<Boolean> ready = new CompletableFuture<>();
    private final CompletableFuture<RuntimeException> failed = new CompletableFuture<>();
    private final RegistryWait registryWait = new RegistryWait();
    private final KafkaStreams streams;
    private final String url;

    /**
     * Creates missing topics, registers the schemas, checks the settings against what is stored, and starts.
     *
     * @throws RefusedSettingException if the configuration does not fit what Kafka holds
     */
    public Service(ServiceConfig config) {
        try {
            ServiceConfig bound = config.withHttpPort(config.http().availablePort());
            url = bound.http().url();
            streams = start(bound);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /**
     * Starts a campaign's learning afresh, whether or not the service is running.
     *
     * @return false if the campaign has never run
     */
    public static boolean reset(ServiceConfig config, Campaign campaign) {
        Cluster.requireReachable(config.deployment());
        try (Admin admin = config.deployment().admin();
                Producer<byte[], byte[]> producer = config.deployment().producer(Map.of())) {
            return Patience.get(config.deployment(), () -> {
                if (!Cluster.await(admin.listTopics().names()).contains(SettingsLog.topic(config.deployment()))) {
                    return false;
                }
                TopicSetup.prepare(config, admin);
                try (SettingsLog settings =
                        new SettingsLog(config, producer, new HopBroadcaster(config, producer)::brokerTime)) {
                    return settings.reset(campaign);
                }
            });
        }
    }

    private KafkaStreams start(ServiceConfig config) {
        Deployment deployment = config.deployment();
        EventSerdes events = deployment.serdes();
        Cluster.requireReachable(deployment);
        Patience.run(deployment, () -> Topic.ALL.forEach(events::register));
        Admin admin = deployment.admin();
        toClose.push(() -> admin.close(Duration.ZERO));
        Patience.run(deployment, () -> TopicSetup.prepare(config, admin));
        Patience.run(deployment, () -> LostOffsetsCheck.refuse(deployment, admin));
        Producer<byte[], byte[]> producer = deployment.producer(Map.of(ProducerConfig.LINGER_MS_CONFIG, 0));
        toClose.push(() -> producer.close(Duration.ZERO));
        HopBroadcaster hop = new HopBroadcaster(config, producer);
        BrokerClock clock = Patience.get(deployment, () -> new BrokerClock(hop::brokerTime));
        SettingsLog settings = new SettingsLog(config, producer, clock::milliseconds);
        toClose.push(settings::close);
        Campaigns campaigns = Patience.get(deployment, settings::start);
        toClose.push(new RepeatedJob("Reading the settings", SETTINGS_PAUSE, settings::follow)::close);

        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        InstanceParts parts = new InstanceParts(
                deployment,
                campaigns,
                events,
                registryWait,
                new PipelineMeters(meters, campaigns),
                LearnerMemory.OF_PROCESS,
                settings::isUpgraded);
        KafkaStreams streams = streams(config, NudgeTopology.topology(parts), clock);
        Patience.run(deployment, () -> StateFolder.dropIfForeign(config, admin, streams));
        // This instance may get no cells, and its budgets must bind all the same.
        for (Campaigns.Running running : campaigns.all()) {
            BudgetMessage budget = BudgetMessage.announcing(running.campaign().name(), running.budget());
            Patience.run(deployment, () -> hop.send(new HopMessage.AboutBudget(budget)));
        }
        Backlog backlog = new Backlog(deployment, admin);
        toClose.push(backlog::close);
        Housekeeping housekeeping = new Housekeeping(
                config, streams, admin, hop, backlog, clock, new UpgradeWatch(deployment, admin, settings));
        toClose.push(new RepeatedJob("Expiry", Housekeeping.PAUSE, housekeeping)::close);
        Health health = new Health(streams, clock, backlog::kafkaAnswers, registryWait::isWaiting, backlog::lag);
        HttpApi api = new HttpApi(config.http(), deployment, campaigns, events, health, meters);
        toClose.push(api::close);
        streams.start();
        return streams;
    }

    private KafkaStreams streams(ServiceConfig config, Topology topology, BrokerClock clock) {
        Properties settings = StreamsSettings.of(config, config.http().advertisedAddress());
        settings.put(
                StreamsConfig.CLIENT_ID_CONFIG,
                GroupMembers.clientId(config.deployment(), GroupMembers.newInstanceId()));
        KafkaStreams streams;
        try {
            streams = new KafkaStreams(
                    topology, settings, new StreamsClients(config.deployment().name()), clock);
        } catch (StreamsException e) {
            if (String.valueOf(e.getMessage()).contains("state") || e instanceof ProcessorStateException) {
                throw new RefusedSettingException(
                        "cannot use the state folder " + settings.get(StreamsConfig.STATE_DIR_CONFIG)
                                + "; each instance needs a writable one of its own, which --state-dir gives it");
            }
            throw e;
        }
        streams.setUncaughtExceptionHandler(this::onFailure);
        streams.setStateListener((state, before) -> {
            if (state == KafkaStreams.State.RUNNING) {
                ready.complete(true);
            } else if (state == KafkaStreams.State.ERROR) {
                ready.complete(false);
                failed.complete(new KafkaUnavailableException("Kafka Streams has stopped; the log above says why"));
            }
        });
        // Leaving the group hands the partitions over at once, and not after the session timeout.
        toClose.push(() -> streams.close(CloseOptions.timeout(CLOSE_TIMEOUT)
                .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)));
        return streams;
    }

    /** Trouble with Kafka passes. Anything else would only happen again on the same record, so the instance stops. */
    private StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse onFailure(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        if (root instanceof RegistryUnavailableException) {
            return SHUTDOWN_CLIENT;
        }
        if (root instanceof RetriableException
                || root instanceof ApplicationRecoverableException
                || root instanceof InvalidTxnStateException
                || root instanceof TransactionAbortableException) {
            LOG.warn("Starting a new stream thread after: {}", root.toString());
            return REPLACE_THREAD;
        }
        failed.complete(root instanceof RuntimeException known ? known : new IllegalStateException(root));
        return SHUTDOWN_CLIENT;
    }

    /** Where its HTTP API and dashboard are. */
    public String url() {
        return url;
    }

    /** Waits until it has its partitions and has restored their state. */
    public void awaitReady() {
        if (!Cluster.await(ready)) {
            throw failed.join();
        }
    }

    /** Stops processing until {@link #resume}, so that a benchmark can build a backlog. */
    public void pause() {
        streams.pause();
    }

    public void resume() {
        streams.resume();
    }

    /** Completes, with the cause, if the pipeline stops by itself. */
    public CompletableFuture<RuntimeException> failure() {
        return failed;
    }

    @Override
    public synchronized void close() {
        registryWait.close();
        while (!toClose.isEmpty()) {
            toClose.pop().run();
        }
    }
}
