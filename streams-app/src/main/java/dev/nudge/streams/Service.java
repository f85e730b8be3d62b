package dev.nudge.streams;

import static org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;
import static org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;

import dev.nudge.bandit.internal.StoredFormatException;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.cluster.Patience;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.RegistryUnavailableException;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.config.ServiceConfig;
import dev.nudge.streams.config.StreamsClients;
import dev.nudge.streams.config.StreamsSettings;
import dev.nudge.streams.expiry.ChangelogPurger;
import dev.nudge.streams.http.HttpApi;
import dev.nudge.streams.learning.LearnerMemory;
import dev.nudge.streams.messaging.BrokerClock;
import dev.nudge.streams.monitoring.Backlog;
import dev.nudge.streams.monitoring.Health;
import dev.nudge.streams.monitoring.PipelineMeters;
import dev.nudge.streams.monitoring.RebalanceLog;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.settings.GroupMembers;
import dev.nudge.streams.settings.SettingsFollower;
import dev.nudge.streams.settings.SettingsState;
import dev.nudge.streams.settings.StartupSettings;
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
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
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
    private static final Duration UPKEEP_PAUSE = Duration.ofSeconds(3);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(15);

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

    private KafkaStreams start(ServiceConfig config) {
        toClose.push(new RepeatedJob("Watching the clock", ClockWatch.PAUSE, new ClockWatch(failed::complete))::close);
        Deployment deployment = config.deployment();
        EventSerdes events = deployment.serdes();
        Cluster.requireReachable(deployment);
        Patience.run(deployment, () -> Topic.ALL.forEach(events::register));
        Connection kafka = new Connection(config);
        toClose.push(kafka::close);
        Patience.run(deployment, () -> LostOffsetsCheck.refuse(deployment, kafka.admin));
        StartupSettings startup = new StartupSettings(config, kafka.log, kafka.writer);
        Patience.run(deployment, startup::check);

        GroupMembers.Identity identity = GroupMembers.Identity.fresh(deployment);
        StreamsClients clients = new StreamsClients(deployment.name());
        SettingsState settings = kafka.log.state();
        Campaigns campaigns = new Campaigns(config.partitions());
        SettingsFollower follower = new SettingsFollower(
                config, kafka.log, kafka.writer, campaigns, identity.instance(), clients::whenTransactionsEnd);
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        ChangelogPurger changelogs = new ChangelogPurger(deployment);
        InstanceParts parts = new InstanceParts(
                deployment,
                campaigns,
                events,
                registryWait,
                new PipelineMeters(meters, campaigns),
                LearnerMemory.OF_PROCESS,
                settings::isUpgraded,
                follower::catchUp,
                settings::replyPartitions,
                changelogs);
        KafkaStreams streams =
                streams(config, NudgeTopology.topology(parts), kafka.clock, clients, identity.clientId());
        Patience.run(deployment, () -> StateFolder.dropIfForeign(config, kafka.admin, streams));

        Patience.run(deployment, () -> GroupMembers.removeReleasedPredecessor(deployment, kafka.admin));
        Patience.run(deployment, startup::impose);
        int replyPartitions = Patience.get(deployment, () -> TopicSetup.prepareReplies(config, kafka.admin));
        startup.announceReplies(replyPartitions);
        follower.start();
        toClose.push(
                new RepeatedJob("Following the settings", SettingsFollower.PAUSE, () -> follow(follower, streams))
                        ::close);
        Patience.run(deployment, kafka.controls()::announceBudgets);

        Backlog backlog = new Backlog(deployment, kafka.admin);
        toClose.push(backlog::close);
        UpgradeWatch upgrade = new UpgradeWatch(deployment, kafka.admin, settings, kafka.writer);
        Housekeeping housekeeping = new Housekeeping(
                config, streams, kafka.admin, kafka.hop, backlog, kafka.clock, upgrade, settings::extraLegs);
        toClose.push(new RepeatedJob("Expiry", Housekeeping.PAUSE, housekeeping)::close);
        Health health = new Health(streams, kafka.clock, backlog::kafkaAnswers, registryWait::isWaiting, backlog::lag);
        HttpApi api = new HttpApi(
                config.http(),
                deployment,
                campaigns,
                events,
                health,
                meters,
                kafka.controls(),
                settings::replyPartitions);
        toClose.push(api::close);
        LiftRecorder lifts = new LiftRecorder(campaigns, api.lifts(), kafka.hop, kafka.clock);
        toClose.push(new RepeatedJob("Purging the changelogs", UPKEEP_PAUSE, () -> {
            if (settings.isUpgraded()) {
                startup.announceReplies(replyPartitions);
                changelogs.purge(kafka.admin);
            }
        })::close);
        toClose.push(new RepeatedJob("Noting the lift", UPKEEP_PAUSE, () -> {
            if (housekeeping.ownsFirstPartition()) {
                lifts.note();
            }
        })::close);
        streams.start();
        return streams;
    }

    /** An entry that cannot be read may be a pause, so the instance stops. */
    private void follow(SettingsFollower follower, KafkaStreams streams) {
        try {
            follower.follow();
        } catch (StoredFormatException unreadable) {
            failed.complete(unreadable);
            streams.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    private KafkaStreams streams(
            ServiceConfig config, Topology topology, BrokerClock clock, StreamsClients clients, String clientId) {
        Properties settings = StreamsSettings.of(config, config.http().advertisedAddress());
        settings.put(StreamsConfig.CLIENT_ID_CONFIG, clientId);
        KafkaStreams streams;
        try {
            streams = new KafkaStreams(topology, settings, clients, clock);
        } catch (StreamsException e) {
            if (String.valueOf(e.getMessage()).contains("state") || e instanceof ProcessorStateException) {
                throw new RefusedSettingException(
                        "cannot use the state folder " + settings.get(StreamsConfig.STATE_DIR_CONFIG)
                                + "; each instance needs a writable one of its own, which --state-dir gives it");
            }
            throw e;
        }
        streams.setUncaughtExceptionHandler(this::onFailure);
        RebalanceLog log = new RebalanceLog(config.deployment());
        streams.setGlobalStateRestoreListener(log);
        streams.setStateListener((state, before) -> {
            log.stateChanged(state, before, streams::metadataForLocalThreads);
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
                || root instanceof KafkaUnavailableException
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

    /** Completes, with the cause, if the pipeline stops by itself or must be started again. */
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
