package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.nudge.cluster.GroupOffsets;
import dev.nudge.events.Group;
import dev.nudge.schemas.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Breaks real processes and their network under load, then lets the audit judge the history. */
class FaultIT {
    /** Longer than a session lasts and a transaction may stay open, so that the instance is fenced. */
    private static final Duration PAST_THE_TIMEOUTS = Duration.ofSeconds(9);

    private static final Duration BRIEF = Duration.ofSeconds(2);

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final Random random = new Random(Long.getLong("nudge.seed", 18));
    private final Map<Fault, Integer> injected = new EnumMap<>(Fault.class);
    private FaultRig rig;

    @AfterEach
    void stop() {
        rig.close();
    }

    @Test
    void everyKindOfFaultOnce() throws IOException {
        start(100);
        Set<Fault> lasting = Set.of(Fault.ZOMBIE, Fault.CUT_FROM_BROKERS);
        for (Fault fault : kinds()) {
            inject(fault, lasting.contains(fault) ? PAST_THE_TIMEOUTS : BRIEF);
        }
        finish();
    }

    @Test
    @Tag("soak")
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void twoHundredFaults() throws IOException {
        start(100);
        List<Fault> round = new ArrayList<>();
        while (count() < Integer.getInteger("nudge.faults", 200)) {
            if (round.isEmpty()) {
                round.addAll(kinds());
                Collections.shuffle(round, random);
            }
            inject(round.remove(0), random.nextInt(4) == 0 ? PAST_THE_TIMEOUTS : BRIEF);
        }
        finish();
    }

    private List<Fault> kinds() {
        return Stream.of(Fault.values())
                .filter(fault -> fault != Fault.CLOCK_JUMPS || rig.hasWrongClocks)
                .toList();
    }

    private void start(int budget) throws IOException {
        rig = new FaultRig(folder, budget);
        rig.start();
        rig.awaitProgress();
    }

    private int count() {
        return injected.values().stream().mapToInt(Integer::intValue).sum();
    }

    /** The owner pauses around some faults, and changes the settings after others. */
    private void inject(Fault fault, Duration length) throws IOException {
        String paused = count() % 5 == 0 ? FaultRig.CAMPAIGNS.get(count() % 2) : null;
        if (paused != null) {
            rig.control("pause", "--campaign", paused);
        }
        FaultRig.Instance victim = rig.busiest(random.nextBoolean());
        long open = rig.api()
                .awaitTotals("capped", totals -> totals.get("open").asLong() > 0)
                .get("open")
                .asLong();
        System.out.printf(
                "%tT fault %d: %s at instance %d, for %d s, with %d decisions open%n",
                System.currentTimeMillis(), count() + 1, fault, victim.number(), length.toSeconds(), open);
        fault.inject(rig, victim, length, random);
        injected.merge(fault, 1, Integer::sum);
        rig.awaitProgress();
        if (paused != null) {
            rig.control("resume", "--campaign", paused);
        } else if (count() % 3 == 0) {
            // The budget grows, so that there are offers to make through all the faults.
            rig.budget += 8;
            rig.shards = rig.shards % 3 + 1;
            rig.apply();
        }
    }

    private void finish() {
        rig.api().awaitTotals("capped", totals -> totals.get("payableMicros").asLong() >= 0.9e6 * rig.budget);
        rig.requireAlive();
        long recommended = rig.simulators.stream()
                .mapToLong(simulator ->
                        simulator.stop().json().get("recommendations").asLong())
                .sum();
        await().atMost(Child.PATIENCE)
                .until(() ->
                        GroupOffsets.measure(rig.admin, rig.shop.deployment(), List.of(rig.shop.name + ".contexts"))
                                        .lag()
                                == 0);
        List<JsonNode> totals = FaultRig.CAMPAIGNS.stream()
                .map(campaign ->
                        rig.api().awaitTotals(campaign, each -> each.get("open").asLong() == 0))
                .toList();
        ToLongFunction<String> sum =
                key -> totals.stream().mapToLong(each -> each.get(key).asLong()).sum();

        JsonNode audit = rig.shop.cleanAudit();
        System.out.println(count() + " faults " + injected + "; audit " + audit);
        assertThat(audit.get("open").asLong()).isZero();
        assertThat(audit.get("pending").asLong()).isZero();
        assertThat(audit.get("repeats").asLong()).isPositive();
        assertThat(audit.get("voidMicros").asLong()).isPositive();
        assertThat(audit.get("decisions").asLong())
                .isGreaterThanOrEqualTo(recommended)
                .isEqualTo(sum.applyAsLong("decisions"));
        assertThat(audit.get("payableMicros").asLong()).isEqualTo(sum.applyAsLong("payableMicros"));
        assertThat(totals.get(0).get("payableMicros").asLong()).isLessThanOrEqualTo(rig.budget * 1_000_000L);
        assertThat(FaultRig.CAMPAIGNS.stream()
                        .mapToLong(rig.api()::learnedRewards)
                        .sum())
                .isEqualTo(audit.get("learned").asLong());

        JsonNode deadLetters = rig.api().get("/internal/status").get("deadLetters");
        System.out.println("dead letters " + deadLetters);
        assertThat(deadLetters.get("STALE_CONTEXT").asLong()
                        + deadLetters.get("UNKNOWN_DECISION").asLong())
                .as("a fault can only make a record late")
                .isEqualTo(audit.get("deadLetters").asLong());
        assertFarmersReachTheirCap();
        assertLiftEqualsTheOutcomes();
    }

    private void assertFarmersReachTheirCap() {
        assertThat(rig.shop
                        .nudge("statement", "--from", "2020-01-01", "--to", LocalDate.now(ZoneOffset.UTC), "--json")
                        .succeeded()
                        .json()
                        .get("rows")
                        .valueStream()
                        .filter(row -> row.get("campaign").asText().equals("capped")
                                && row.get("agentId").asText().contains("farmer"))
                        .map(row -> row.get("amountMicros").asLong()))
                .as("what each farmer is owed")
                .hasSize(2)
                .allMatch(micros -> micros >= 0.9e6 * FaultRig.CAP && micros <= 1e6 * FaultRig.CAP);
    }

    private void assertLiftEqualsTheOutcomes() {
        Map<Group, DoubleSummaryStatistics> rewards = new EnumMap<>(Group.class);
        LongAdder paid = new LongAdder();
        long unused = rig.shop.count(Topic.OUTCOMES, outcome -> {
            if (outcome.getCampaign().equals("shared") && outcome.getLearnedReward() != null) {
                rewards.computeIfAbsent(outcome.getGroup(), group -> new DoubleSummaryStatistics())
                        .accept(outcome.getLearnedReward());
                paid.add(outcome.getPaidMicros());
            }
            return true;
        });
        DoubleSummaryStatistics learning = rewards.get(Group.LEARNING);
        double expected = learning.getAverage() - rewards.get(Group.CONTROL).getAverage();
        JsonNode lift = rig.api().get("/v1/campaigns/shared/lift");
        System.out.println("lift " + lift);
        assertThat(lift.at("/learning/decisions").asLong()).isEqualTo(learning.getCount());
        assertThat(lift.at("/control/decisions").asLong())
                .isEqualTo(rewards.get(Group.CONTROL).getCount());
        assertThat(lift.at("/reward/estimate").asDouble()).isCloseTo(expected, within(1e-9));
        assertThat(lift.at("/netMicros/estimate").asDouble())
                .isCloseTo(1e6 * expected - paid.doubleValue() / learning.getCount(), within(1e-3));
    }
}
