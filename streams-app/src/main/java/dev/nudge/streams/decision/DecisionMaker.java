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
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** Turns a context into a decision, or into a repeat of the one that it already has. */
public final class DecisionMaker {
    private final DecisionStore decisions;
    private final LearnerCache learners;
    private final Ledger ledger;
    private final BudgetSharing budgets;
    private final Outputs outputs;
    private final PipelineMeters meters;

    public DecisionMaker(
            DecisionStore decisions,
            LearnerCache learners,
            Ledger ledger,
            BudgetSharing budgets,
            Outputs outputs,
            PipelineMeters meters) {
        this.decisions = decisions;
        this.learners = learners;
        this.ledger = ledger;
        this.budgets = budgets;
        this.outputs = outputs;
        this.meters = meters;
    }

    /** @throws Refusal before anything has changed */
    public void decide(HopMessage.Request request, InputRouter.Route route, long now) {
        Context context = request.context();
        Bytes sameness =
                Decision.repeatKey(context.getCampaign(), route.snapped().cell(), context.getEventId());
        Decision earlier = decisions.find(sameness);
        boolean repeat =
                earlier != null && request.source().appendedAt() <= earlier.id().expiresAt();
        if (!repeat) {
            requireFresh(request, route, now);
        }
        Account account = ledger.account(context.getCampaign(), route.running().budget(), now);
        if (earlier != null && repeat) {
            Recommendation again = DecisionEvents.recommendation(earlier, ledger.terms(earlier.termsId()), true);
            outputs.event(Topic.RECOMMENDATIONS, earlier.eventId(), again, now);
            ledger.count(account, Count.REPEATS, 1);
        } else {
            if (earlier != null) {
                decisions.update(earlier.with(earlier.progress().supersede()));
            }
            Decision decision = choose(context, route, account, now);
            decisions.add(sameness, decision);
            publish(decision, account, now);
            ledger.count(account, Count.SNAPPED_FEATURES, route.snapped().outside());
            meters.decided(context.getCampaign(), now - request.source().appendedAt());
        }
        ledger.changed(account);
    }

    private static void requireFresh(HopMessage.Request request, InputRouter.Route route, long now) {
        long waited = now - request.source().appendedAt();
        if (waited > route.running().campaign().reward().window().toMillis()) {
            throw new Refusal(
                    DeadLetter.Code.STALE_CONTEXT, "it waited " + waited + " ms, which is longer than its window");
        }
    }

    private Decision choose(Context context, InputRouter.Route route, Account account, long now) {
        Campaign campaign = route.running().campaign();
        Grid.Snapped snapped = route.snapped();
        Pricing pricing = campaign.pricing();
        long most = Math.min(pricing.maxOfferMicros(), budgets.available(account.allowance(), now));
        Choice choice = learners.change(
                route.running(),
                account.generation(),
                snapped.cell(),
                learner -> learner.decide(snapped.position(), gap -> pricing.offerMicros(gap) <= most));
        long offer = pricing.offerMicros(choice.gap());
        long wanted = pricing.offerMicros(choice.wantedGap());
        budgets.spend(
                account.campaign(),
                account.allowance(),
                offer,
                wanted > most ? Math.min(wanted, pricing.maxOfferMicros()) : 0,
                now);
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
                limit(wanted, most, pricing),
                Progress.UNANSWERED);
    }

    /** The tighter limit, if the wanted arm was over it. */
    private static @Nullable Limit limit(long wanted, long most, Pricing pricing) {
        if (wanted <= most) {
            return null;
        }
        return most == pricing.maxOfferMicros() ? Limit.MAX_OFFER : Limit.BUDGET;
    }

    private void publish(Decision decision, Account account, long now) {
        Terms terms = ledger.terms(decision.termsId());
        outputs.event(
                Topic.RECOMMENDATIONS, decision.eventId(), DecisionEvents.recommendation(decision, terms, false), now);
        ledger.count(account, Count.DECISIONS, 1);
        if (decision.limitedBy() != null) {
            ledger.count(
                    account,
                    decision.limitedBy() == Limit.BUDGET ? Count.LIMITED_BY_BUDGET : Count.LIMITED_BY_MAX_OFFER,
                    1);
        }
        if (decision.offerMicros() > 0) {
            Compensation offered = DecisionEvents.compensation(decision, terms, CompensationStatus.OFFERED, null, now);
            outputs.event(Topic.COMPENSATIONS, offered.getDecisionId(), offered, now);
            ledger.count(account, Count.OFFERS, 1);
            ledger.count(account, Count.OFFERED_MICROS, decision.offerMicros());
        }
    }
}
