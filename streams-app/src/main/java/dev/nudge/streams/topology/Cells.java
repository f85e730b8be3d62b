package dev.nudge.streams.topology;

import dev.nudge.cluster.Deployment;
import dev.nudge.schemas.Serialization;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.budget.BudgetSharing;
import dev.nudge.streams.decision.Deciding;
import dev.nudge.streams.decision.Decisions;
import dev.nudge.streams.decision.Settling;
import dev.nudge.streams.expiry.Sweeper;
import dev.nudge.streams.learning.Learners;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Ledger;
import dev.nudge.streams.messaging.Hop;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.messaging.Refusal;
import dev.nudge.streams.monitoring.Meters;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.CommitHook;
import dev.nudge.streams.store.Store;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** Owns one partition's cells, decisions and money, and hands each message of the hop to the part that deals with it. */
final class Cells implements Processor<byte[], byte[], byte[], byte[]> {
    private final Deployment deployment;
    private final Campaigns campaigns;
    private final Serialization events;
    private final Meters meters;

    // All of it is built anew in init: after an aborted transaction, what was on the heap is ahead of the stores.
    private ProcessorContext<byte[], byte[]> task;
    private Outputs outputs;
    private Ledger ledger;
    private BudgetSharing budgets;
    private Deciding deciding;
    private Settling settling;
    private Sweeper sweeper;
    private long now;

    Cells(Deployment deployment, Campaigns campaigns, Serialization events, Meters meters) {
        this.deployment = deployment;
        this.campaigns = campaigns;
        this.events = events;
        this.meters = meters;
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        int partition = context.taskId().partition();
        Decisions decisions = new Decisions(partition, Store.DECISIONS.of(context), Store.REPEATS.of(context));
        Learners learners = new Learners(Store.STATISTICS.of(context));
        task = context;
        outputs = new Outputs(Pipeline.CELLS, context, deployment, events, meters);
        ledger = new Ledger(Store.LEDGER.of(context), meters);
        budgets = new BudgetSharing(partition, campaigns.partitions(), outputs::hop);
        deciding = new Deciding(decisions, learners, ledger, budgets, outputs, meters);
        settling = new Settling(campaigns, decisions, learners, ledger, outputs, meters);
        sweeper = new Sweeper(context, () -> advance(0), decisions, learners, ledger, settling);
        EagerCommit.ofThisThread().join(context, CommitHook.set(context, Pipeline.CELLS, () -> {
            decisions.flush();
            learners.flush();
            ledger.flush(now);
            outputs.flush();
        }));
    }

    @Override
    public void close() {
        EagerCommit.ofThisThread().leave(task);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        advance(record.timestamp());
        Hop.decode(record.value()).forEach(this::handle);
    }

    private void handle(Hop message) {
        if (message instanceof Hop.Request request) {
            decide(request);
        } else if (message instanceof Hop.Answer answer) {
            settle(answer);
        } else if (message instanceof Hop.Tick tick) {
            tick(tick.watermark());
        } else if (message instanceof Hop.Note note) {
            advance(note.sentAt());
            Account account = ledger.account(note.campaign(), note.budget(), now);
            budgets.hear(account, note, now);
            ledger.changed(account);
        } else if (message instanceof Hop.Reset reset) {
            ledger.reset(reset.campaign());
        } else if (message instanceof Hop.Refused refused) {
            ledger.countDeadLetter(refused.code());
        }
    }

    private void decide(Hop.Request request) {
        try {
            // Again, because the instance before the hop may have had other settings.
            Campaigns.Route route = campaigns.route(request.context());
            if (route.partition() == task.taskId().partition()) {
                deciding.decide(request, route, now);
            } else {
                Deciding.requireFresh(request, route, now);
                outputs.hop(route.partition(), request);
            }
            EagerCommit.ofThisThread().afterContext(task, request.source());
        } catch (Refusal refusal) {
            outputs.deadLetter(Topic.CONTEXTS, request.source(), request.context(), refusal);
            ledger.countDeadLetter(refusal.code());
        }
    }

    private void settle(Hop.Answer answer) {
        try {
            settling.answer(answer, now);
        } catch (Refusal refusal) {
            outputs.deadLetter(Topic.REWARDS, answer.source(), answer.reward(), refusal);
            ledger.countDeadLetter(refusal.code());
        }
    }

    private void tick(long watermark) {
        advance(watermark);
        sweeper.sweepUpTo(watermark);
        campaigns.all().forEach(running -> ledger.account(running.campaign().name(), running.budget(), now));
        for (Account account : ledger.accounts()) {
            if (budgets.settleRevision(account, now)) {
                ledger.changed(account);
            }
        }
    }

    /** The task's time never runs backwards, nor behind a message, so an effect is never stamped before its cause. */
    private long advance(long atLeast) {
        now = Math.max(Math.max(now, atLeast), task.currentSystemTimeMs());
        return now;
    }
}
