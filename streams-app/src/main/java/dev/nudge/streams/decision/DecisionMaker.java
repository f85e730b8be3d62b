package dev.nudge.streams.decision;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Choice;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.bandit.lift.GroupSums;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Context;
import dev.nudge.events.Limit;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.budget.BudgetSharing;
import dev.nudge.streams.learning.LearnerCache;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.ledger.Ledger;
import dev.nudge.streams.ledger.Terms;
import dev.nudge.streams.lift.LiftStore;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.messaging.Refusal;
import dev.nudge.streams.monitoring.PipelineMeters;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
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
    private final LiftStore lift;
    private final Outputs outputs;
    private final PipelineMeters meters;

    public DecisionMaker(
            DecisionStore decisions,
            LearnerCache learners,
            Ledger ledger,
            BudgetSharing budgets,
            AgentPromises agents,
            LiftStore lift,
            Outputs outputs,
            PipelineMeters meters) {
        this.decisions = decisions;
        this.learners = learners;
        this.ledger = ledger;
        this.budgets = budgets;
        this.agents = agents;
        this.lift = lift;
        this.outputs = outputs;
        this.meters = meters;
    }

    /**
     * @param mayDecide false where the context only passes through, in case it is a repeat
     * @return the new offer, or 0; empty if it is no repeat and was not decided
     * @throws Refusal before anything has changed
     */
    public OptionalLong answer(HopMessage.Request request, InputRouter.Route route, boolean mayDecide, long now) {
        Context context = request.context();
        Bytes repeatKey =
                Decision.repeatKey(context.getCampaign(), route.snapped().cell(), context.getEventId());
        Decision earlier = decisions.find(repeatKey);
        if (earlier != null && request.source().appendedAt() <= earlier.id().expiresAt()) {
            repeat(request, route, earlier, now);
            return OptionalLong.of(0);
        } else if (!mayDecide) {
            return OptionalLong.empty();
        }
        requireFresh(request, route, now);
        Eligibility eligibility = Eligibility.of(context, route.running().campaign());
        if (earlier != null) {
            decisions.update(earlier.with(earlier.progress().supersede()));
        }
        Account account = ledger.account(context.getCampaign(), route.running().budget(), now);
        ledger.changed(account);
        Decision decision = choose(request, route, eligibility, account, now);
        decisions.add(repeatKey, decision);
        publish(decision, request.source(), account, now);
        ledger.count(account, Count.SNAPPED_FEATURES, route.snapped().outside());
        meters.decided(context.getCampaign(), now - request.source().appendedAt());
        return OptionalLong.of(decision.offerMicros());
    }

    private void repeat(HopMessage.Request request, InputRouter.Route route, Decision earlier, long now) {
        if (!Objects.equals(earlier.agentId(), request.context().getAgentId())) {
            throw new Refusal(DeadLetter.Code.BAD_CONTEXT, OTHER_AGENT);
        }
        Account account =
                ledger.account(request.context().getCampaign(), route.running().budget(), now);
        outputs.recommendation(
                DecisionEvents.recommendation(earlier, ledger.terms(earlier.termsId()), true), request.source(), now);
        ledger.count(account, Count.REPEATS, 1);
        ledger.changed(account);
    }

    private static void requireFresh(HopMessage.Request request, InputRouter.Route route, long now) {
        long waited = now - request.source().appendedAt();
        if (waited > route.running().campaign().reward().window().toMillis()) {
            throw new Refusal(
                    DeadLetter.Code.STALE_CONTEXT, "it waited " + waited + " ms, which is longer than its window");
        }
    }

    private Decision choose(
            HopMessage.Request request, InputRouter.Route route, Eligibility eligibility, Account account, long now) {
        Context context = request.context();
        Campaign campaign = route.running().campaign();
        Grid.Snapped snapped = route.snapped();
        Pricing pricing = campaign.pricing();
        Arm baseline = eligibility.baseline();
        boolean paused = route.running().paused() && baseline == null;
        OfferLimits limits =
                OfferLimits.of(pricing, request.reservation(), budgets.available(account.allowance(), now), now);
        long most = limits.most();
        Choice choice = learners.change(route.running(), account.generation(), snapped.cell(), learner -> {
            if (baseline != null) {
                return learner.follow(snapped.position(), baseline);
            }
            return paused
                    ? learner.greedy(snapped.position(), eligibility.allowed())
                    : learner.decide(
                            snapped.position(),
                            gap -> pricing.offerMicros(gap) <= most,
                            eligibility.allowed(),
                            campaign.options().random());
        });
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
                pricing.pays() ? choice.gap() : 0,
                offer,
                limit,
                Progress.UNANSWERED,
                ledger.isUpgraded()
                        ? new Origin(
                                baseline != null, choice.propensity(), givenSegments(context, campaign, snapped.cell()))
                        : Origin.UNRECORDED);
    }

    private static List<String> givenSegments(Context context, Campaign campaign, Cell cell) {
        return cell.segments().contains(ContextSpace.ANY_VALUE)
                ? campaign.segmentNames().stream()
                        .map(name -> context.getSegments().getOrDefault(name, ""))
                        .toList()
                : List.of();
    }

    private void publish(Decision decision, HopMessage.Source source, Account account, long now) {
        Terms terms = ledger.terms(decision.termsId());
        outputs.recommendation(DecisionEvents.recommendation(decision, terms, false), source, now);
        if (terms.controlShare() != null) {
            lift.add(
                    terms.campaign(),
                    terms.controlShare(),
                    decision.place(terms),
                    decision.origin().inControl(),
                    GroupSums.ONE_MADE);
        }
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
