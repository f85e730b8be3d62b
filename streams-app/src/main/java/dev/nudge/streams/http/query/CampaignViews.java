package dev.nudge.streams.http.query;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Limit;
import dev.nudge.streams.agent.TopAgents;
import dev.nudge.streams.budget.Budget;
import dev.nudge.streams.decision.DecisionEvents;
import dev.nudge.streams.http.response.Json;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.ledger.History;
import dev.nudge.streams.ledger.Totals;
import dev.nudge.streams.monitoring.Health;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.KeyRange;
import dev.nudge.streams.store.Store;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Each campaign's settings, its totals over all instances, and those totals over time. */
public final class CampaignViews {
    /** @param spentMicros open and payable offers of the current period */
    public record Summary(Campaign campaign, boolean paused, Totals totals, long budgetMicros, long spentMicros) {}

    public record Summaries(List<Summary> campaigns, boolean partial) {}

    private static final int TOP_AGENTS = 8;

    private final Campaigns campaigns;
    private final ClusterState state;
    private final Health health;

    public CampaignViews(Campaigns campaigns, ClusterState state, Health health) {
        this.campaigns = campaigns;
        this.state = state;
        this.health = health;
    }

    public ObjectNode all() {
        Summaries summaries = summaries();
        ObjectNode json = Json.object();
        ArrayNode list = json.putArray("campaigns");
        summaries.campaigns().forEach(summary -> list.add(json(summary, summaries.partial())));
        return json.put("partial", summaries.partial()).put("rebalancing", health.rebalancing());
    }

    public ObjectNode one(String name) {
        Campaigns.Running running = campaigns.get(name);
        ClusterState.Gathered gathered = state.readAll(Store.LEDGER, KeyRange.of(Account.key(name)));
        return json(summary(running, accounts(gathered)), gathered.partial());
    }

    public Summaries summaries() {
        ClusterState.Gathered gathered = state.readAll(Store.LEDGER, Account.all());
        Map<String, List<Account>> accounts =
                accounts(gathered).stream().collect(Collectors.groupingBy(Account::campaign));
        return new Summaries(
                campaigns.all().stream()
                        .map(running -> summary(
                                running,
                                accounts.getOrDefault(running.campaign().name(), List.of())))
                        .toList(),
                gathered.partial());
    }

    /** The finished buckets of a span, from the first in which anything happened. */
    public ObjectNode history(String name, History span) {
        ClusterState.Gathered gathered = state.readAll(
                Store.LEDGER, span.keys(campaigns.get(name).campaign().name()));
        long step = span.stepMillis();
        long now = health.clock().milliseconds();
        TreeMap<Long, Totals> buckets = new TreeMap<>();
        gathered.entries().stream()
                .map(entry -> History.Bucket.decode(entry.value))
                .filter(bucket -> bucket.start() > now - step * (span.buckets() - 1))
                .forEach(bucket -> buckets.merge(bucket.start(), bucket.totals(), Totals::plus));
        ObjectNode json = Json.object().put("stepMillis", step).put("now", now).put("partial", gathered.partial());
        ArrayNode list = json.putArray("buckets");
        for (long start = buckets.isEmpty() ? now : buckets.firstKey(); start < now; start += step) {
            Totals totals = buckets.getOrDefault(start, new Totals());
            counts(list.addObject().put("start", start), totals)
                    .put("newOffersMicros", totals.get(Count.OFFERED_MICROS));
        }
        return json;
    }

    /** Who has been promised most in this period. Each amount is a lower bound. */
    public ArrayNode topAgents(String name) {
        long period = campaigns
                .get(name)
                .campaign()
                .pricing()
                .calendar()
                .number(health.clock().milliseconds());
        Map<String, Long> promised = new TreeMap<>();
        state.readAll(Store.LEDGER, KeyRange.of(TopAgents.key(name))).entries().stream()
                .map(entry -> TopAgents.decode(entry.value))
                .filter(top -> top.period() == period)
                .forEach(top -> top.forEach((agent, micros) -> promised.merge(agent, micros, Long::sum)));
        ArrayNode json = Json.object().arrayNode();
        promised.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(TOP_AGENTS)
                .forEach(agent ->
                        json.addObject().put("agentId", agent.getKey()).put("promisedMicros", agent.getValue()));
        return json;
    }

    private static List<Account> accounts(ClusterState.Gathered gathered) {
        return gathered.entries().stream()
                .map(entry -> Account.decode(entry.value))
                .toList();
    }

    private Summary summary(Campaigns.Running running, List<Account> accounts) {
        long now = health.clock().milliseconds();
        Totals totals = new Totals();
        Budget budget = running.budget();
        long spent = 0;
        for (Account account : accounts) {
            totals = totals.plus(account.totals());
            spent += account.allowance().spent(now);
            budget = account.allowance().budget().revision() > budget.revision()
                    ? account.allowance().budget()
                    : budget;
        }
        return new Summary(
                running.campaign(),
                running.paused(),
                totals,
                running.campaign().pricing().pays() ? budget.micros() : Pricing.UNLIMITED,
                spent);
    }

    private ObjectNode json(Summary summary, boolean partial) {
        Totals totals = summary.totals();
        long end = summary.campaign().pricing().calendar().end(health.clock().milliseconds());
        ObjectNode json = counts(
                        Json.object().put("campaign", summary.campaign().name()), totals)
                .put("open", totals.open())
                .put("offeredMicros", totals.openMicros())
                .put("paused", summary.paused())
                .put("awaitingRating", totals.get(Count.AWAITING_RATING))
                .put(
                        "periodEndsAt",
                        end == Long.MAX_VALUE ? null : Instant.ofEpochMilli(end).toString())
                .put("repeats", totals.get(Count.REPEATS))
                .put("ignoredRewards", totals.get(Count.IGNORED_REWARDS))
                .put("snappedFeatures", totals.get(Count.SNAPPED_FEATURES))
                .put(
                        "period",
                        summary.campaign()
                                .pricing()
                                .calendar()
                                .label(health.clock().milliseconds()))
                .put("spentMicros", summary.spentMicros())
                .put("budgetMicros", DecisionEvents.limit(summary.budgetMicros()))
                .put("partial", partial)
                .put("rebalancing", health.rebalancing());
        return json.set("settings", SettingsView.json(summary.campaign()));
    }

    private static ObjectNode counts(ObjectNode json, Totals totals) {
        return json.put("decisions", totals.get(Count.DECISIONS))
                .put("rewarded", totals.get(Count.REWARDED))
                .put("accepted", totals.get(Count.ACCEPTED))
                .put("declined", totals.get(Count.DECLINED))
                .put("expired", totals.get(Count.EXPIRED))
                .put("paid", totals.get(Count.OFFERS))
                .put(
                        "limited",
                        Stream.of(Limit.values())
                                .map(Count::of)
                                .distinct()
                                .mapToLong(totals::get)
                                .sum())
                .put("detectedChanges", totals.get(Count.DETECTED_CHANGES))
                .put("meanReward", totals.meanReward())
                .put("payableMicros", totals.get(Count.PAYABLE_MICROS))
                .put("voidMicros", totals.get(Count.VOID_MICROS));
    }
}
