package dev.nudge.sim.evaluation;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.UniformPolicy;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.cluster.Cluster;
import dev.nudge.cluster.Deployment;
import dev.nudge.cluster.Patience;
import dev.nudge.events.Group;
import dev.nudge.events.Outcome;
import dev.nudge.schemas.EventSerdes;
import dev.nudge.schemas.Topic;
import dev.nudge.tables.Columns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/** Gathers a campaign's outcomes as a log. */
public final class OutcomeLog {
    private final Campaign campaign;
    private final RowSample sample = new RowSample();
    private long outcomes;
    private long control;
    private long misfits;
    private long paid;

    OutcomeLog(Campaign campaign) {
        this.campaign = campaign;
    }

    /**
     * Reads all that the outcomes topic holds now.
     *
     * @throws IllegalArgumentException if the outcomes can answer nothing
     */
    public static Log read(Deployment deployment, Campaign campaign) {
        Cluster.requireReachable(deployment);
        EventSerdes events = deployment.serdes();
        OutcomeLog log = new OutcomeLog(campaign);
        try (Consumer<byte[], byte[]> consumer = deployment.consumer()) {
            List<TopicPartition> partitions = Cluster.partitions(consumer, deployment.topic(Topic.OUTCOMES));
            consumer.assign(partitions);
            consumer.seekToBeginning(partitions);
            Cluster.readUntil(
                    consumer,
                    consumer.endOffsets(partitions),
                    record -> log.add(Patience.get(
                            deployment, () -> events.read(Topic.OUTCOMES, record.headers(), record.value()))));
        }
        return log.log();
    }

    void add(Outcome outcome) {
        if (!outcome.getCampaign().equals(campaign.name())) {
            return;
        }
        outcomes++;
        // Propensities are chances within the learning group, so only its rows make up the log.
        if (outcome.getGroup() == Group.CONTROL) {
            control++;
            return;
        }
        Double reward = outcome.getLearnedReward() != null ? outcome.getLearnedReward() : outcome.getReward();
        Double propensity = outcome.getPropensity();
        try {
            Grid.Snapped context = campaign.grid().snap(outcome.getFeatures(), outcome.getSegments());
            sample.add(new LoggedDecision(
                    context.features(),
                    sample.shared(context.cell().segments()),
                    campaign.arms().arm(outcome.getArm(), outcome.getItem()),
                    reward == null ? Double.NaN : reward,
                    propensity == null || !(propensity > 0) ? Double.NaN : propensity,
                    hash(Objects.requireNonNullElse(outcome.getAgentId(), outcome.getDecisionId())),
                    outcome.getTimestamp().toEpochMilli()));
            paid += outcome.getPaidMicros() > 0 ? 1 : 0;
        } catch (IllegalArgumentException ofOtherSettings) {
            misfits++;
        }
    }

    Log log() {
        List<String> warnings = new ArrayList<>();
        List<LoggedDecision> rows = sample.rows(warnings);
        if (outcomes == 0) {
            throw new IllegalArgumentException("the campaign " + campaign.name()
                    + " has no outcomes yet; a decision has one once it is rated or its window ends");
        }
        if (rows.isEmpty() && misfits > 0) {
            throw new IllegalArgumentException(
                    "none of the outcomes fits the features, segments and arms that " + campaign.name() + " has now");
        }
        if (rows.stream().noneMatch(LoggedDecision::hasPropensity)) {
            throw Log.noPropensities(
                    rows.isEmpty()
                            ? "All its decisions were the control group's, which always gets the baseline. Lower control.share."
                            : "Decisions of the first release have none. Set policy.random, such as 0.05, and let the campaign run.");
        }
        if (control > 0) {
            warnings.add("Left out as the control group's: " + Log.rows(control)
                    + ". The campaign's lift compares with them.");
        }
        if (misfits > 0) {
            warnings.add(
                    "Left out for a context or an arm that the campaign no longer has: " + Log.rows(misfits) + ".");
        }
        if (paid > 0 && campaign.drift() == 0) {
            warnings.add(
                    "Paid for: " + Log.rows(paid)
                            + ". If payments raise ratings, the arms that were paid for look too good; policy.drift corrects that.");
        }
        return new Log(campaign.contexts(), arms(rows), this::arm, rows, warnings);
    }

    private LoggedArms arms(List<LoggedDecision> rows) {
        ArmSpace space = campaign.arms();
        if (space instanceof Items items) {
            return new LoggedArms.Discrete(items, items.names().size());
        }
        if (campaign.policy() instanceof UniformPolicy uniform) {
            Map<String, Arm> played = new TreeMap<>();
            rows.stream()
                    .filter(LoggedDecision::hasPropensity)
                    .map(LoggedDecision::arm)
                    .forEach(arm -> played.put(arm.item() + Arrays.toString(arm.values()), arm));
            return new LoggedArms.Squares(space, uniform.arms(), List.copyOf(played.values()));
        }
        if (space instanceof Catalogue catalogue) {
            return new LoggedArms.Discrete(catalogue, catalogue.size());
        }
        return space.axes().stream().allMatch(axis -> axis.step() > 0)
                ? new LoggedArms.Discrete(
                        space, space.axes().stream().mapToDouble(Axis::levels).reduce(1, (a, b) -> a * b))
                : new LoggedArms.Continuous((Box) space);
    }

    /** An item, a number, or one for each dimension: {@code 18,2.5} or {@code hour=18,fee=2.5}. */
    private Arm arm(String value) {
        if (!(campaign.arms() instanceof Box box)) {
            return campaign.arms().arm(Map.of(), value);
        }
        List<String> names = campaign.armNames();
        String[] parts = names.size() == 1 ? new String[] {value} : value.split(",", -1);
        Map<String, Double> values = new HashMap<>();
        for (int i = 0; i < parts.length && parts.length == names.size(); i++) {
            int equals = parts[i].indexOf('=');
            values.put(
                    equals < 0 ? names.get(i) : parts[i].substring(0, equals).strip(),
                    Columns.number(parts[i].substring(equals + 1)));
        }
        if (!values.keySet().containsAll(names)) {
            throw new IllegalArgumentException("give a number for each dimension, as in "
                    + names.stream().map(name -> name + "=N").collect(Collectors.joining(",")));
        }
        double[] point = box.arm(values, null).values();
        for (int i = 0; i < point.length; i++) {
            point[i] = onItsStep(box.axes().get(i), point[i]);
        }
        return new Arm(point, null);
    }

    private static double onItsStep(Axis axis, double value) {
        double level = axis.step() == 0 ? value : axis.level(axis.nearestLevel(value));
        if (Math.abs(level - value) > 1e-6 * axis.step()) {
            throw new IllegalArgumentException(value + " is not a step of " + axis + "; the nearest is " + level);
        }
        return level;
    }

    /** A string's own 32 bits would join some agents of a large log. */
    private static long hash(String id) {
        return id.chars().asLongStream().reduce(0, (hash, next) -> (hash + next + 1) * 0x9E3779B97F4A7C15L);
    }
}
