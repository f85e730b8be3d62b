package dev.nudge.streams.decision;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Outcome;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Reward;
import dev.nudge.events.VoidReason;
import dev.nudge.schemas.DeadLetter.Code;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.learning.Teacher;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.ledger.Ledger;
import dev.nudge.streams.ledger.Terms;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.messaging.Refusal;
import dev.nudge.streams.monitoring.PipelineMeters;
import dev.nudge.streams.settings.Campaigns;
import org.jspecify.annotations.Nullable;

/** Applies a decision's answer, ratings and expiry, and writes the payment and the outcome that follow. */
public final class Settlement {
    /** Keeps a decision well inside the size of one changelog record. */
    static final int MAX_REWARD_IDS = 1000;

    private final Campaigns campaigns;
    private final DecisionStore decisions;
    private final Teacher teacher;
    private final Ledger ledger;
    private final AgentPromises agents;
    private final Outputs outputs;
    private final PipelineMeters meters;

    public Settlement(
            Campaigns campaigns,
            DecisionStore decisions,
            Teacher teacher,
            Ledger ledger,
            AgentPromises agents,
            Outputs outputs,
            PipelineMeters meters) {
        this.campaigns = campaigns;
        this.decisions = decisions;
        this.teacher = teacher;
        this.ledger = ledger;
        this.agents = agents;
        this.outputs = outputs;
        this.meters = meters;
    }

    /** @throws Refusal before anything has changed */
    public void answer(HopMessage.Answer answer, long now) {
        Reward reward = answer.reward();
        DecisionId id = DecisionId.parse(reward.getDecisionId());
        Decision decision = id == null ? null : decisions.get(id);
        if (decision == null) {
            throw new Refusal(Code.UNKNOWN_DECISION, "no decision with this decisionId is remembered");
        }
        Terms terms = ledger.terms(decision.termsId());
        Progress next = next(decision.progress(), reward, terms.reward());
        Account account = ledger.account(terms.campaign());
        if (next == null) {
            ledger.count(account, Count.IGNORED_REWARDS, 1);
        } else {
            decisions.update(move(decision, next, terms, account, now));
            meters.answered(terms.campaign(), answer.source().appendedAt() - decision.madeAt(terms));
        }
        ledger.changed(account);
    }

    /** Ends a decision whose window is over, if it is still open, and forgets it. */
    public void expire(Decision decision, long now) {
        Terms terms = ledger.terms(decision.termsId());
        Progress progress = decision.progress();
        if (progress.outcome() == null && !decisions.wasForgotten(decision.id())) {
            OutcomeStatus unrated = progress.accepted() ? OutcomeStatus.ACCEPTED : OutcomeStatus.EXPIRED;
            Account account = ledger.account(terms.campaign());
            move(
                    decision,
                    progress.end(progress.rating() == null ? unrated : OutcomeStatus.REWARDED),
                    terms,
                    account,
                    now);
            ledger.changed(account);
        }
        decisions.forget(terms.campaign(), decision);
    }

    /** What a reward makes of a decision; null if it changes nothing. */
    private static @Nullable Progress next(Progress progress, Reward reward, RewardRules rules) {
        if (!reward.getAccepted()) {
            return progress.answered() ? null : progress.end(OutcomeStatus.DECLINED);
        }
        Double rating = reward.getReward();
        if (rating != null && !rules.allows(rating)) {
            throw new Refusal(
                    Code.BAD_REWARD, "reward " + rating + " is not between " + rules.min() + " and " + rules.max());
        }
        if (progress.outcome() != null) {
            return null;
        }
        if (rating == null) {
            return progress.accepted() ? null : progress.accept();
        }
        if (rules.aggregation() == RewardRules.Aggregation.FIRST) {
            return progress.accept().add(rating, null).end(OutcomeStatus.REWARDED);
        }
        String rewardId = reward.getRewardId();
        if (rewardId != null && progress.hasCounted(rewardId)) {
            return null;
        }
        if (rewardId != null && progress.rewardIds().length >= MAX_REWARD_IDS) {
            throw new Refusal(
                    Code.BAD_REWARD, "the decision already has " + MAX_REWARD_IDS + " rewardIds, which is the limit");
        }
        return progress.accept().add(rating, rewardId);
    }

    /** Does all that follows from one step of an open decision. Money moves only here. */
    private Decision move(Decision before, Progress next, Terms terms, Account account, long now) {
        OutcomeStatus outcome = next.outcome();
        boolean awaitsRating = outcome == null && next.rating() == null && ledger.keepsAllCounts();
        ledger.count(
                account,
                Count.AWAITING_RATING,
                Boolean.compare(awaitsRating, before.progress().awaitsRating()));
        Decision decision = before.with(next.awaitingRating(awaitsRating));
        if (decision.offerMicros() > 0 && !before.progress().accepted()) {
            Compensation settled;
            if (next.accepted()) {
                settled = DecisionEvents.compensation(decision, terms, CompensationStatus.PAYABLE, null, now);
                ledger.count(account, Count.PAYABLE_MICROS, decision.offerMicros());
            } else {
                VoidReason reason = outcome == OutcomeStatus.DECLINED ? VoidReason.DECLINED : VoidReason.EXPIRED;
                settled = DecisionEvents.compensation(decision, terms, CompensationStatus.VOID, reason, now);
                ledger.count(account, Count.VOID_MICROS, decision.offerMicros());
                account.allowance().spend(-decision.offerMicros(), decision.madeAt(terms));
                agents.voided(decision, terms, now);
            }
            outputs.event(Topic.COMPENSATIONS, settled.getDecisionId(), settled, now);
        }
        if (outcome != null) {
            Double reward = next.rating() == null ? null : terms.reward().clip(next.rating());
            Double learned = outcome == OutcomeStatus.DECLINED ? null : teach(decision, reward, terms, account, now);
            Outcome event = DecisionEvents.outcome(decision, terms, reward, learned, now);
            outputs.event(Topic.OUTCOMES, event.getDecisionId(), event, now);
            ledger.count(account, Count.valueOf(outcome.name()), 1);
            account.totals().addRating(reward == null ? 0 : reward);
        }
        return decision;
    }

    /** @return what was learned; nothing is, if the campaign has been reset or removed since the decision */
    private @Nullable Double teach(
            Decision decision, @Nullable Double reported, Terms terms, Account account, long now) {
        Campaigns.Running running = campaigns.find(terms.campaign());
        Double reward = reported == null ? terms.reward().defaultReward() : reported;
        if (reward == null
                || running == null
                || running.layout() != terms.layout()
                || decision.generation() != account.generation()) {
            return null;
        }
        // Nobody reported the default reward, so no payment has inflated it.
        double paid = reported == null ? 0 : terms.pricing().rewardUnits(decision.offerMicros());
        double learned = Campaign.withoutDrift(reward, terms.drift(), paid);
        Grid.Snapped snapped = running.campaign()
                .grid()
                .snap(decision.features(), decision.cell().segments());
        if (teacher.teach(running, account.generation(), snapped, decision.arm(), learned, now)) {
            ledger.count(account, Count.DETECTED_CHANGES, 1);
        }
        return learned;
    }
}
