package dev.nudge.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.cli.output.ResultText;
import dev.nudge.cli.output.Text;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.events.Outcome;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.sim.load.Agents;
import dev.nudge.sim.load.HttpTransport;
import dev.nudge.sim.load.Load;
import dev.nudge.sim.load.Result;
import dev.nudge.sim.load.World;
import java.io.PrintWriter;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Currency;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** What the demo shows when it is done. Everything in it is read back from the topics or from the HTTP API. */
public final class DemoSummary {
    private static final int CONTEXTS_SHOWN = 5;

    private final World world;
    private final Campaign campaign;
    private final Deployment deployment;
    private final HttpTransport api;
    private final PrintWriter out;

    public DemoSummary(World world, Deployment deployment, HttpTransport api, PrintWriter out) {
        this.world = world;
        this.campaign = world.campaign();
        this.deployment = deployment;
        this.api = api;
        this.out = out;
    }

    public ObjectNode json(Result result) {
        awaitOutcomes();
        return campaign.control() == null ? result.json() : result.json().set("lift", lift());
    }

    private JsonNode lift() {
        return api.get("/v1/campaigns/" + campaign.name() + "/lift");
    }

    public void print(Result result) {
        awaitOutcomes();
        out.println();
        printOneDecision();
        printBestArms();
        ResultText.print(result, campaign, out);
        out.println();
        out.println("To watch it on the dashboard: nudge demo --serve");
        if (campaign.control() != null) {
            out.println();
            VerdictText.print(lift(), campaign, out);
        }
    }

    private void awaitOutcomes() {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(10);
        while (api.get("/v1/campaigns/" + campaign.name()).path("open").asLong() > 0 && System.nanoTime() < deadline) {
            Utils.sleep(100);
        }
    }

    /** The earliest decision that was paid for, from context to outcome. */
    private void printOneDecision() {
        List<Outcome> paid = read(Topic.OUTCOMES, outcome -> outcome.getPaidMicros() > 0);
        if (paid.isEmpty()) {
            return;
        }
        Outcome outcome = Collections.min(paid, Comparator.comparing(Outcome::getTimestamp));
        String id = outcome.getDecisionId();
        Currency currency = campaign.pricing().currency();
        List<List<String>> rows = new ArrayList<>();
        read(Topic.CONTEXTS, context -> context.getEventId().equals(outcome.getEventId()))
                .forEach(context -> rows.add(List.of(
                        "context",
                        (context.getAgentId() + " " + Text.values(context.getFeatures()) + " "
                                + Text.values(context.getSegments())))));
        read(Topic.RECOMMENDATIONS, each -> each.getDecisionId().equals(id))
                .forEach(each -> rows.add(List.of(
                        "recommendation",
                        "try " + arm(each.getArm(), each.getItem()) + " and not "
                                + arm(each.getGreedyArm(), each.getGreedyItem()) + ", which looks "
                                + Text.brief(each.getGap()) + " better")));
        read(Topic.COMPENSATIONS, each -> each.getDecisionId().equals(id))
                .forEach(each -> rows.add(List.of(
                        "compensation", each.getStatus() + " " + Text.money(each.getAmountMicros(), currency))));
        rows.add(List.of("outcome", outcome.getStatus() + " with " + Text.brief(outcome.getReward())));
        out.println("One decision, as the topics hold it (" + id + ")");
        Text.table(out, rows);
        out.println();
    }

    private void printBestArms() {
        Agents agents = new Agents(world, Load.closedLoop(1, 1), 0);
        List<Agents.Visit> visits = LongStream.range(0, 10L * CONTEXTS_SHOWN)
                .mapToObj(agents::visit)
                .sorted(Comparator.comparing(visit -> visit.request().context(), Arrays::compare))
                .toList();
        boolean hasContext =
                !campaign.featureNames().isEmpty() || !campaign.segmentNames().isEmpty();
        List<List<String>> rows = new ArrayList<>(List.of(List.of("context", "learned", "true")));
        for (int i = 0; i < (hasContext ? CONTEXTS_SHOWN : 1); i++) {
            Agents.Visit visit = visits.get(10 * i + 5);
            Map<String, Object> context = new TreeMap<>(visit.context().getFeatures());
            context.putAll(visit.context().getSegments());
            JsonNode best = api.get("/v1/campaigns/" + campaign.name() + "/best?"
                    + context.entrySet().stream()
                            .map(entry -> URLEncoder.encode(entry.getKey(), UTF_8) + "="
                                    + URLEncoder.encode(entry.getValue().toString(), UTF_8))
                            .collect(Collectors.joining("&")));
            Map<String, Double> learned = new HashMap<>();
            best.path("arm")
                    .properties()
                    .forEach(value ->
                            learned.put(value.getKey(), value.getValue().doubleValue()));
            rows.add(List.of(
                    hasContext ? Text.values(context) : "any",
                    arm(learned, best.path("item").textValue()),
                    Text.values(world.bestArm(visit.request()))));
        }
        out.println("The best arm");
        Text.table(out, rows);
        out.println();
    }

    private static String arm(Map<String, Double> values, @Nullable String item) {
        return item == null ? Text.values(values) : item + " (" + Text.values(values) + ")";
    }

    /** The first few events that match, in each partition's order. */
    private <T extends SpecificRecord> List<T> read(Topic<T> topic, Predicate<T> wanted) {
        EventSerdes events = deployment.serdes();
        List<T> found = new ArrayList<>();
        try (Consumer<byte[], byte[]> consumer = deployment.consumer()) {
            consumer.assign(Cluster.partitions(consumer, deployment.topic(topic)));
            Map<TopicPartition, Long> ends = new HashMap<>(consumer.endOffsets(consumer.assignment()));
            ends.replaceAll((partition, end) -> Math.min(end, 5000));
            Cluster.readUntil(consumer, ends, record -> {
                T event = events.read(topic, record.headers(), record.value());
                if (wanted.test(event)) {
                    found.add(event);
                }
            });
        }
        return found;
    }
}
