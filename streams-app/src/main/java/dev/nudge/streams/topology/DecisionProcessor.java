package dev.nudge.streams.topology;

import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.budget.BudgetMessage;
import dev.nudge.streams.budget.BudgetSharing;
import dev.nudge.streams.decision.DecisionMaker;
import dev.nudge.streams.decision.DecisionStore;
import dev.nudge.streams.decision.InputRouter;
import dev.nudge.streams.decision.Settlement;
import dev.nudge.streams.expiry.ExpirySweeper;
import dev.nudge.streams.learning.LearnerCache;
import dev.nudge.streams.learning.SummarySharing;
import dev.nudge.streams.learning.Teacher;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Ledger;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.messaging.Refusal;
import dev.nudge.streams.monitoring.PipelineMeters;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.CommitHook;
import dev.nudge.streams.store.Store;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** Owns one partition's cells, decisions and money, and passes each message of the hop to the feature that handles it. */
final class DecisionProcessor implements Processor<byte[], byte[], byte[], byte[]> {
    private final InstanceParts parts;
    private final Campaigns campaigns;
    private final InputRouter router;

    // All of it is built anew in init: after an aborted transaction, what was on the heap is ahead of the stores.
    private ProcessorContext<byte[], byte[]> task;
    private Outputs outputs;
    private Ledger ledger;
    private LearnerCache learners;
    private BudgetSharing budgets;
    private SummarySharing summaries;
    private DecisionMaker decisionMaker;
    private Settlement settlement;
    private ExpirySweeper sweeper;
    private long now;

    DecisionProcessor(InstanceParts parts) {
        this.parts = parts;
        this.campaigns = parts.campaigns();
        this.router = new InputRouter(campaigns);
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        int partition = context.taskId().partition();
        DecisionStore decisions = new DecisionStore(
                partition, Store.DECISIONS.of(context), Store.REPEATS.of(context), Store.LEDGER.of(context));
        learners = new LearnerCache(Store.STATISTICS.of(context), parts.memory(), parts.upgraded());
        PipelineMeters meters = parts.meters();
        task = context;
        outputs = parts.outputs(NudgeTopology.CELLS, context);
        ledger = new Ledger(Store.LEDGER.of(context), meters::count, parts.upgraded());
        budgets = new BudgetSharing(
                partition,
                campaigns.partitions(),
                (to, message) -> outputs.hop(to, new HopMessage.AboutBudget(message)));
        decisionMaker = new DecisionMaker(decisions, learners, ledger, budgets, outputs, meters);
        summaries = new SummarySharing(partition, campaigns, learners, outputs::hop);
        settlement = new Settlement(campaigns, decisions, new Teacher(learners, summaries), ledger, outputs, meters);
        sweeper = new ExpirySweeper(context, () -> advance(0), decisions, learners, ledger, settlement);
        EagerCommit.ofThisThread().join(context, CommitHook.set(context, NudgeTopology.CELLS, () -> {
            decisions.flush();
            learners.flush();
            ledger.flush(now);
            outputs.flush();
        }));
    }

    @Override
    public void close() {
        EagerCommit.ofThisThread().leave(task);
        if (learners != null) {
            learners.close();
        }
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        advance(record.timestamp());
        HopMessage.decode(record.value()).forEach(this::handle);
    }

    private void handle(HopMessage message) {
        if (message instanceof HopMessage.Request request) {
            decide(request);
        } else if (message instanceof HopMessage.Answer answer) {
            settle(answer);
        } else if (message instanceof HopMessage.Tick tick) {
            tick(tick.watermark());
        } else if (message instanceof HopMessage.AboutBudget about) {
            hear(about.message());
        } else if (message instanceof HopMessage.Reset reset) {
            reset(reset.campaign());
        } else if (message instanceof HopMessage.Summary summary) {
            hear(summary);
        } else if (message instanceof HopMessage.Refused refused) {
            ledger.countDeadLetter(refused.code());
        }
    }

    private void decide(HopMessage.Request request) {
        try {
            // Again, because the instance before the hop may have had other settings.
            InputRouter.Route route = router.route(request.context());
            if (route.partition() == task.taskId().partition()) {
                decisionMaker.decide(request, route, now);
            } else if (request.forwarded() || !parts.upgraded().getAsBoolean()) {
                throw new Refusal(
                        DeadLetter.Code.BAD_CONTEXT,
                        "instances disagree about the cells of this campaign; give them all the same file, and send it again");
            } else {
                outputs.hop(route.partition(), new HopMessage.Request(request.source(), request.context(), true));
            }
            EagerCommit.ofThisThread().afterContext(task, request.source());
        } catch (Refusal refusal) {
            outputs.deadLetter(Topic.CONTEXTS, request.source(), request.context(), refusal);
            ledger.countDeadLetter(refusal.code());
        }
    }

    private void settle(HopMessage.Answer answer) {
        try {
            settlement.answer(answer, now);
        } catch (Refusal refusal) {
            outputs.deadLetter(Topic.REWARDS, answer.source(), answer.reward(), refusal);
            ledger.countDeadLetter(refusal.code());
        }
    }

    private void hear(BudgetMessage message) {
        advance(message.sentAt());
        Account account = ledger.account(message.campaign(), message.budget(), now);
        budgets.hear(message.campaign(), account.allowance(), message, now);
        ledger.changed(account);
    }

    private void hear(HopMessage.Summary summary) {
        Campaigns.Running running = campaigns.find(summary.campaign());
        if (running != null) {
            Account account = ledger.account(summary.campaign(), running.budget(), now);
            summaries.hear(running, account.generation(), summary);
            ledger.changed(account);
        }
    }

    private void reset(String campaign) {
        ledger.reset(campaign);
        Campaigns.Running running = campaigns.find(campaign);
        if (running != null && parts.upgraded().getAsBoolean()) {
            summaries.reset(running);
        }
    }

    private void tick(long watermark) {
        advance(watermark);
        sweeper.sweepUpTo(watermark);
        learners.trim();
        for (Campaigns.Running running : campaigns.all()) {
            ledger.account(running.campaign().name(), running.budget(), now);
            summaries.sendIfDue(running, now);
        }
        for (Account account : ledger.accounts()) {
            if (budgets.tick(account.campaign(), account.allowance(), now)) {
                ledger.changed(account);
            }
        }
    }

    /** The time of the task is the brokers'. It never runs backwards, nor behind a message, so an effect is never stamped before its cause. */
    private long advance(long atLeast) {
        now = Math.max(Math.max(now, atLeast), task.currentSystemTimeMs());
        return now;
    }
}
