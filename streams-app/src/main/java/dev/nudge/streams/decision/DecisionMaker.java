package dev.nudge.streams.decision;

import dev.nudge.bandit.Choice;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Limit;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.budget.BudgetSharing;
import dev.nudge.streams.learning.LearnerCache;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.ledger.Ledger;
import dev.nudge.streams.ledger.Terms;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.messaging.Refusal;
import dev.nudge.streams.monitoring.PipelineMeters;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;

/** Turns a context into a decision, or into a repeat of the one that it already has. */
public final class DecisionMaker {
    /** The HTTP API knows a conflict by these words. They do not say whose decision it is. */
    public static final String OTHER_AGENT =
            "this eventId already has a decision for another agentId; give each request its own eventId";

    private final DecisionStore decisions;
    private final LearnerCache learners;
    private final Ledger ledger;
    private final BudgetSharing budgets;
    private final AgentPromises agents;
    private final Outputs outputs;
    private final PipelineMeters meters;

    public DecisionMaker(
            DecisionStore decisions,
            LearnerCache learners,
            Ledger ledger,
            BudgetSharing budgets,
            AgentPromises agents,
            Outputs outputs,
            PipelineMeters meters) {
        this.decisions = decisions;
        this.learners = learners;
        this.ledger = ledger;
        this.budgets = budgets;
        this.agents = agents;
        this.outputs = outputs;
        this.meters = meters;
    }

    /**
     * @return the new offer, or 0
     * @throws Refusal before anything has changed
     */
    public long decide(HopMessage.Request request, InputRouter.Route route, long now) {
        Context context = request.context();
        Bytes repeatKey =
                Decision.repeatKey(context.getCampaign(), route.snapped().cell(), context.getEventId());
        Decision earlier = decisions.find(repeatKey);
        boolean repeat =
                earlier != null && request.source().appendedAt() <= earlier.id().expiresAt();
        if (earlier == null || !repeat) {
            requireFresh(request, route, now);
        } else if (!Objects.equals(earlier.agentId(), context.getAgentId())) {
            throw new Refusal(DeadLetter.Code.BAD_CONTEXT, OTHER_AGENT);
        }
        Account account = ledger.account(context.getCampaign(), route.running().budget(), now);
        ledger.changed(account);
        if (earlier != null && repeat) {
            Recommendation again = DecisionEvents.recommendation(earlier, ledger.terms(earlier.termsId()), true);
            outputs.event(Topic.RECOMMENDATIONS, earlier.eventId(), again, now);
            ledger.count(account, Count.REPEATS, 1);
            return 0;
        }
        if (earlier != null) {
            decisions.update(earlier.with(earlier.progress().supersede()));
        }
        Decision decision = choose(request, route, account, now);
        decisions.add(repeatKey, decision);
        publish(decision, account, now);
        ledger.count(account, Count.SNAPPED_FEATURES, route.snapped().outside());
        meters.decided(context.getCampaign(), now - request.source().appendedAt());
        return decision.offerMicros();
    }

    private static void requireFresh(HopMessage.Request request, InputRouter.Route route, long now) {
        long waited = now - request.source().appendedAt();
        if (waited > route.running().campaign().reward().window().toMillis()) {
            throw new Refusal(
                    DeadLetter.Code.STALE_CONTEXT, "it waited " + waited + " ms, which is longer than its window");
        }
    }

    private Decision choose(HopMessage.Request request, InputRouter.Route route, Account account, long now) {
        Context context = request.context();
        Campaign campaign = route.running().campaign();
        Grid.Snapped snapped = route.snapped();
        Pricing pricing = campaign.pricing();
        boolean paused = route.running().paused();
        OfferLimits limits =
                OfferLimits.of(pricing, request.reservation(), budgets.available(account.allowance(), now), now);
        long most = limits.most();
        Choice choice = learners.change(
                route.running(),
                account.generation(),
                snapped.cell(),
                learner -> paused
                        ? learner.greedy(snapped.position())
                        : learner.decide(snapped.position(), gap -> pricing.offerMicros(gap) <= most));
        long offer = pricing.offerMicros(choice.gap());
        long wanted = pricing.offerMicros(choice.wantedGap());
        long unaffordable = wanted > most ? Math.min(wanted, limits.mostWithMoney()) : 0;
        Limit limit = paused ? Limit.PAUSED : wanted > most ? limits.tightest() : null;
        if (limit == Limit.BUDGET && budgets.waitsForPacing(account.allowance(), unaffordable)) {
            limit = Limit.PACING;
        }
        budgets.spend(account.campaign(), account.allowance(), offer, unaffordable, now);
        return new Decision(
                decisions.newId(now + campaign.reward().window().toMillis()),
                ledger.termsId(route.running(), account),
                account.generation(),
                snapped.cell(),
                context.getEventId(),
                context.getAgentId(),
                snapped.features(),
                choice.arm(),
                choice.greedyArm(),
                choice.estimate(),
                choice.gap(),
                offer,
                limit,
                Progress.UNANSWERED);
    }

    private void publish(Decision decision, Account account, long now) {
        Terms terms = ledger.terms(decision.termsId());
        outputs.event(
                Topic.RECOMMENDATIONS, decision.eventId(), DecisionEvents.recommendation(decision, terms, false), now);
        ledger.count(account, Count.DECISIONS, 1);
        if (decision.limitedBy() != null) {
            ledger.count(account, Count.of(decision.limitedBy()), 1);
        }
        if (decision.offerMicros() > 0) {
            Compensation offered = DecisionEvents.compensation(decision, terms, CompensationStatus.OFFERED, null, now);
            outputs.event(Topic.COMPENSATIONS, offered.getDecisionId(), offered, now);
            agents.offered(decision, terms);
            ledger.count(account, Count.OFFERS, 1);
            ledger.count(account, Count.OFFERED_MICROS, decision.offerMicros());
        }
    }
}
