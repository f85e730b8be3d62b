package dev.nudge.streams.decision;

import dev.nudge.bandit.RewardRules;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Grid;
import dev.nudge.bandit.lift.GroupSums;
import dev.nudge.events.Compensation;
import dev.nudge.events.CompensationStatus;
import dev.nudge.events.Outcome;
import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Reward;
import dev.nudge.events.VoidReason;
import dev.nudge.schemas.DeadLetter.Code;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.learning.Lesson;
import dev.nudge.streams.learning.Teacher;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.ledger.Ledger;
import dev.nudge.streams.ledger.Terms;
import dev.nudge.streams.lift.LiftStore;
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
    private final LiftStore lift;
    private final Outputs outputs;
    private final PipelineMeters meters;

    public Settlement(
            Campaigns campaigns,
            DecisionStore decisions,
            Teacher teacher,
            Ledger ledger,
            AgentPromises agents,
            LiftStore lift,
            Outputs outputs,
            PipelineMeters meters) {
        this.campaigns = campaigns;
        this.decisions = decisions;
        this.teacher = teacher;
        this.ledger = ledger;
        this.agents = agents;
        this.lift = lift;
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
        Double given = reward.getReward();
        if (given != null && !rules.takes(given)) {
            throw new Refusal(
                    Code.BAD_REWARD,
                    "reward " + given + " is not between " + rules.min() + " and " + rules.max()
                            + "; widen the range, or set reward.clip");
        }
        Double rating = given == null ? null : (Double) rules.clip(given);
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
        boolean awaitsRating = outcome == null && next.rating() == null && ledger.isUpgraded();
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
            end(decision, outcome, terms, account, now);
        }
        return decision;
    }

    private void end(Decision decision, OutcomeStatus outcome, Terms terms, Account account, long now) {
        RewardRules rules = terms.reward();
        Double rating = decision.progress().rating();
        Double reported = rating == null ? null : (Double) rules.clip(rating);
        Double unrated = outcome == OutcomeStatus.DECLINED ? rules.declined() : rules.defaultReward();
        Double reward = reported == null ? unrated : reported;
        // No payment has inflated a reward that nobody reported.
        double paid = reported == null ? 0 : terms.pricing().rewardUnits(decision.offerMicros());
        Double learned = reward == null
                ? null
                : teach(decision, Campaign.withoutDrift(reward, terms.drift(), paid), terms, account, now);
        Outcome event = DecisionEvents.outcome(decision, terms, reported, learned, now);
        outputs.event(Topic.OUTCOMES, event.getDecisionId(), event, now);
        ledger.count(account, Count.valueOf(outcome.name()), 1);
        account.totals().addRating(reported == null ? 0 : reported);
        if (terms.controlShare() != null) {
            lift.add(
                    terms.campaign(),
                    terms.controlShare(),
                    decision.place(terms),
                    decision.origin().inControl(),
                    GroupSums.oneEnded(reward, paid, event.getPaidMicros()));
        }
    }

    /** @return what was learned; nothing is, if the campaign has been reset or removed since the decision */
    private @Nullable Double teach(Decision decision, double learned, Terms terms, Account account, long now) {
        Campaigns.Running running = campaigns.find(terms.campaign());
        if (running == null || running.layout() != terms.layout() || decision.generation() != account.generation()) {
            return null;
        }
        Grid.Snapped snapped = running.campaign()
                .grid()
                .snap(decision.features(), decision.cell().segments());
        Lesson lesson = new Lesson(
                snapped.position(), decision.arm(), learned, !decision.origin().inControl());
        if (teacher.teach(running, account.generation(), snapped.cell(), lesson, now)) {
            ledger.count(account, Count.DETECTED_CHANGES, 1);
        }
        return learned;
    }
}
