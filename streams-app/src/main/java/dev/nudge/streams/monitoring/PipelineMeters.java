package dev.nudge.streams.monitoring;

import static java.util.Objects.requireNonNull;

import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.settings.Campaigns;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What this instance has processed, for Prometheus. Labels are campaign names and fixed words only. Work that a crash
 * rolls back is counted again, so the ledger, not these, is the record of money.
 */
public final class PipelineMeters {
    private static final Logger LOG = LoggerFactory.getLogger(PipelineMeters.class);
    private static final double MICROS = 1e6;
    private static final Duration[] LATENCIES = millis(10, 25, 50, 100, 250, 500, 1000, 2500, 10_000, 60_000);
    private static final Duration[] DELAYS = millis(100, 1000, 10_000, 60_000, 600_000, 3_600_000, 86_400_000);

    private record OfCampaign(Map<Count, Counter> counters, Timer latency, Timer rewardDelay) {}

    private final MeterRegistry registry;
    private final Map<String, OfCampaign> campaigns = new ConcurrentHashMap<>();
    private final Map<DeadLetter.Code, Counter> deadLetters = new EnumMap<>(DeadLetter.Code.class);
    private final Counter unreadRatings;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();

    /** Every series starts at zero, so that the first event shows as an increase. */
    public PipelineMeters(MeterRegistry registry, Campaigns running) {
        this.registry = registry;
        unreadRatings = counter("unread.ratings", "Rewards whose schema has a number, but no field named reward")
                .register(registry);
        running.watch(each -> of(each.campaign().name()));
        for (DeadLetter.Code code : DeadLetter.Code.values()) {
            deadLetters.put(
                    code,
                    counter("dead.letters", "Records that could not be used")
                            .tag("code", code.name())
                            .register(registry));
        }
    }

    public void count(String campaign, Count count, long amount) {
        boolean money = count == Count.OFFERED_MICROS || count == Count.PAYABLE_MICROS || count == Count.VOID_MICROS;
        if (amount > 0 && count != Count.AWAITING_RATING) {
            requireNonNull(of(campaign).counters().get(count)).increment(money ? amount / MICROS : (double) amount);
        }
    }

    public void decided(String campaign, long latencyMillis) {
        of(campaign).latency().record(latencyMillis, TimeUnit.MILLISECONDS);
    }

    public void answered(String campaign, long delayMillis) {
        of(campaign).rewardDelay().record(Math.max(0, delayMillis), TimeUnit.MILLISECONDS);
    }

    public void deadLetter(DeadLetter.Code code) {
        requireNonNull(deadLetters.get(code)).increment();
    }

    /** Counts the record, and logs the warning of its schema the first time. */
    public void unreadRating(String warning) {
        unreadRatings.increment();
        if (warned.add(warning)) {
            LOG.warn("Rewards arrive without a rating: {}", warning);
        }
    }

    private OfCampaign of(String campaign) {
        OfCampaign known = campaigns.get(campaign);
        return known != null ? known : campaigns.computeIfAbsent(campaign, this::register);
    }

    private OfCampaign register(String campaign) {
        Map<Count, Counter> counters = new EnumMap<>(Count.class);
        for (Count count : EnumSet.complementOf(EnumSet.of(Count.AWAITING_RATING))) {
            counters.put(count, counter(count).tag("campaign", campaign).register(registry));
        }
        return new OfCampaign(
                counters,
                timer(
                        "decision.latency",
                        "From Kafka appending a context to its decision, before the commit",
                        campaign,
                        LATENCIES),
                timer("reward.delay", "From a decision to Kafka appending a reward that counts", campaign, DELAYS));
    }

    private static Counter.Builder counter(Count count) {
        return switch (count) {
            case DECISIONS -> counter("decisions", "Decisions made");
            case REWARDED, ACCEPTED, DECLINED, EXPIRED ->
                counter("outcomes", "Decisions ended").tag("status", count.name());
            case OFFERS -> counter("offers", "Decisions with an offer above zero");
            case AWAITING_RATING -> throw new IllegalArgumentException("it can fall, so it is no counter");
            case LIMITED_BY_MAX_OFFER, LIMITED_BY_BUDGET, LIMITED_BY_PER_AGENT, LIMITED_BY_PACING, LIMITED_BY_PAUSED ->
                counter("limited.decisions", "Decisions whose wanted arm cost too much")
                        .tag("limit", count.name().replace("LIMITED_BY_", ""));
            case DETECTED_CHANGES ->
                counter("detected.changes", "Times that a cell found that its rewards had changed");
            case REPEATS -> counter("repeats", "Contexts that already had a decision");
            case IGNORED_REWARDS -> counter("ignored.rewards", "Rewards that changed nothing");
            case SNAPPED_FEATURES -> counter("snapped.features", "Features that were outside their range");
            case OFFERED_MICROS, PAYABLE_MICROS, VOID_MICROS ->
                counter("compensation", "Money in compensation events, in currency units")
                        .tag("status", count.name().replace("_MICROS", ""));
        };
    }

    private static Counter.Builder counter(String name, String description) {
        return Counter.builder("nudge." + name).description(description);
    }

    private Timer timer(String name, String description, String campaign, Duration[] buckets) {
        return Timer.builder("nudge." + name)
                .description(description)
                .tag("campaign", campaign)
                .serviceLevelObjectives(buckets)
                .register(registry);
    }

    private static Duration[] millis(long... bounds) {
        return Arrays.stream(bounds).mapToObj(Duration::ofMillis).toArray(Duration[]::new);
    }
}
