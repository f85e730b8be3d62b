package dev.nudge.streams.http;

import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.lift.Interval;
import dev.nudge.bandit.lift.Lift;
import dev.nudge.streams.http.query.CampaignViews;
import dev.nudge.streams.http.query.LiftViews;
import dev.nudge.streams.monitoring.Health;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.Store;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.streams.KafkaStreams;
import org.jspecify.annotations.Nullable;

/** The metrics that are read at each scrape. Kafka's are summed up, since their thread and task labels have no bound. */
final class ClusterGauges implements AutoCloseable {
    private static final double MICROS = 1e6;
    private static final Map<String, ToDoubleFunction<Interval>> BOUNDS =
            Map.of("estimate", Interval::estimate, "low", Interval::low, "high", Interval::high);

    private final PrometheusMeterRegistry registry;
    private final Campaigns campaigns;
    private final Set<String> registered = new HashSet<>();
    private final CampaignViews views;
    private final LiftViews liftViews;
    private volatile Map<String, Lift> lifts = Map.of();
    private final JvmGcMetrics gc = new JvmGcMetrics();

    private volatile Map<String, CampaignViews.Summary> summaries = Map.of();
    private volatile Map<MetricName, ? extends Metric> kafka = Map.of();
    private final KafkaStreams streams;

    ClusterGauges(
            PrometheusMeterRegistry registry,
            Campaigns campaigns,
            CampaignViews views,
            LiftViews liftViews,
            Health health,
            IntSupplier waiting) {
        this.registry = registry;
        this.views = views;
        this.liftViews = liftViews;
        this.campaigns = campaigns;
        this.streams = health.streams();
        campaigns.watch(running -> ofCampaign(running.campaign().name()));
        gauge("ready", "1 if this instance is ready", () -> health.notReady() == null ? 1 : 0);
        gauge("http.waiting.requests", "Requests that wait for Kafka or a decision", waiting::getAsInt);
        for (String topic : List.of("contexts", "rewards", "hop")) {
            gauge(
                    "lag.records",
                    "Offsets that all instances together have yet to commit",
                    () -> health.kafkaAnswers().getAsBoolean()
                            ? health.lag().get().getOrDefault(topic, 0L)
                            : Double.NaN,
                    "topic",
                    topic);
        }
        gauge(
                "streams.threads",
                "Stream threads that are alive",
                () -> kafka("alive-stream-threads", null).sum());
        gauge(
                "streams.poll.ratio",
                "Share of its time that the busiest stream thread waits for records",
                () -> kafka("poll-ratio", null).min().orElse(Double.NaN));
        gauge(
                "streams.commit.latency.seconds",
                "Recent mean time of a commit",
                () -> kafka("commit-latency-avg", null).max().orElse(Double.NaN) / 1000);
        gauge(
                "streams.restoring.tasks",
                "Tasks that are restoring their state",
                () -> kafka("active-restoring-tasks", null).sum());
        gauge(
                "rocksdb.memory.bytes",
                "Shared block cache in use, memtables included",
                () -> kafka("block-cache-usage", null).max().orElse(0));
        for (Store store : Store.values()) {
            String name = store.storeName();
            gauge(
                    "rocksdb.disk.bytes",
                    "Size of a store's files",
                    () -> kafka("total-sst-files-size", name).sum(),
                    "store",
                    name);
            gauge(
                    "rocksdb.keys",
                    "RocksDB's estimate of a store's keys",
                    () -> kafka("estimate-num-keys", name).sum(),
                    "store",
                    name);
        }
        List.of(
                        gc,
                        new JvmMemoryMetrics(),
                        new JvmThreadMetrics(),
                        new ProcessorMetrics(),
                        new UptimeMetrics(),
                        new FileDescriptorMetrics())
                .forEach(binder -> binder.bindTo(registry));
    }

    /** A total that misses a partition would raise a false alarm, so those gauges are NaN until it is whole again. */
    String scrape() {
        CampaignViews.Summaries all = views.summaries();
        summaries = all.partial()
                ? Map.of()
                : all.campaigns().stream()
                        .collect(Collectors.toMap(summary -> summary.campaign().name(), summary -> summary));
        Map<String, Lift> whole = new HashMap<>();
        for (CampaignViews.Summary summary : summaries.values()) {
            LiftViews.Reading reading =
                    summary.campaign().control() == null ? null : liftViews.read(summary.campaign());
            if (reading != null && !reading.partial()) {
                whole.put(summary.campaign().name(), reading.lift());
            }
        }
        lifts = whole;
        kafka = streams.metrics();
        return registry.scrape();
    }

    private void ofCampaign(String campaign) {
        if (!registered.add(campaign)) {
            return;
        }
        gauge(
                "paused",
                "1 while the campaign is paused",
                () -> {
                    Campaigns.Running running = campaigns.find(campaign);
                    return running != null && running.paused() ? 1 : 0;
                },
                "campaign",
                campaign);
        ofCampaign(
                campaign,
                "per.agent",
                "The cap for each agent, in currency units",
                summary -> units(summary.campaign().pricing().perAgentMicros()));
        ofCampaign(
                campaign,
                "open.decisions",
                "Open decisions",
                summary -> summary.totals().open());
        ofCampaign(
                campaign,
                "open.offers",
                "Money in open offers, in currency units",
                summary -> summary.totals().openMicros() / MICROS);
        ofCampaign(campaign, "budget", "The budget, in currency units", summary -> units(summary.budgetMicros()));
        ofCampaign(
                campaign,
                "budget.left",
                "What is left of this period's budget, in currency units",
                summary -> Math.max(0, units(summary.budgetMicros()) - summary.spentMicros() / MICROS));
        ofLift(campaign, "lift.verdict", "1 for GAIN, -1 for LOSS and 0 for UNCLEAR", lift -> switch (lift.verdict()) {
            case GAIN -> 1;
            case LOSS -> -1;
            case UNCLEAR -> 0;
        });
        ofLift(
                campaign,
                "lift.warnings",
                "Reasons not to trust the lift",
                lift -> lift.warnings().size());
        BOUNDS.forEach((bound, value) -> {
            ofLift(
                    campaign,
                    "lift.reward",
                    "The lift for one decision, in reward units",
                    lift -> lift.reward() == null ? Double.NaN : value.applyAsDouble(lift.reward()),
                    "bound",
                    bound);
            ofLift(
                    campaign,
                    "lift.net",
                    "The lift for one decision less what was paid, in currency units",
                    lift -> lift.netMicros() == null ? Double.NaN : value.applyAsDouble(lift.netMicros()) / MICROS,
                    "bound",
                    bound);
        });
    }

    private void ofLift(
            String campaign, String name, String description, ToDoubleFunction<Lift> value, String... tags) {
        gauge(
                name,
                description,
                () -> {
                    Lift lift = lifts.get(campaign);
                    return lift == null ? Double.NaN : value.applyAsDouble(lift);
                },
                Stream.concat(Stream.of("campaign", campaign), Stream.of(tags)).toArray(String[]::new));
    }

    private void ofCampaign(
            String campaign, String name, String description, ToDoubleFunction<CampaignViews.Summary> value) {
        gauge(
                name,
                description + ", over all instances",
                () -> {
                    CampaignViews.Summary summary = summaries.get(campaign);
                    return summary == null ? Double.NaN : value.applyAsDouble(summary);
                },
                "campaign",
                campaign);
    }

    private static double units(long micros) {
        return micros == Pricing.UNLIMITED ? Double.POSITIVE_INFINITY : micros / MICROS;
    }

    private void gauge(String name, String description, DoubleSupplier value, String... tags) {
        Gauge.builder("nudge." + name, value::getAsDouble)
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private DoubleStream kafka(String name, @Nullable String store) {
        return kafka.values().stream()
                .filter(metric -> metric.metricName().name().equals(name)
                        && metric.metricName().group().startsWith("stream"))
                .filter(metric ->
                        store == null || store.equals(metric.metricName().tags().get("rocksdb-state-id")))
                .mapToDouble(
                        metric -> metric.metricValue() instanceof Number number ? number.doubleValue() : Double.NaN)
                .filter(Double::isFinite);
    }

    @Override
    public void close() {
        gc.close();
    }
}
