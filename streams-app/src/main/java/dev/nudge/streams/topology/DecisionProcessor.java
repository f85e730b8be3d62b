package dev.nudge.streams.topology;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.schemas.Topic;
import dev.nudge.streams.agent.AgentSpending;
import dev.nudge.streams.agent.Reservation;
import dev.nudge.streams.agent.TopAgentsStore;
import dev.nudge.streams.budget.BudgetMessage;
import dev.nudge.streams.budget.BudgetSharing;
import dev.nudge.streams.decision.AgentPromises;
import dev.nudge.streams.decision.DecisionMaker;
import dev.nudge.streams.decision.DecisionStore;
import dev.nudge.streams.decision.InputRouter;
import dev.nudge.streams.decision.Settlement;
import dev.nudge.streams.expiry.ChangelogMarks;
import dev.nudge.streams.expiry.ExpirySweeper;
import dev.nudge.streams.learning.LearnerCache;
import dev.nudge.streams.learning.SummarySharing;
import dev.nudge.streams.learning.Teacher;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Ledger;
import dev.nudge.streams.lift.LiftStore;
import dev.nudge.streams.messaging.HopFormat;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.Outputs;
import dev.nudge.streams.messaging.Refusal;
import dev.nudge.streams.monitoring.PipelineMeters;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.CommitHook;
import dev.nudge.streams.store.Store;
import dev.nudge.streams.warmstart.RowTeacher;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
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
    private AgentSpending spending;
    private AgentPromises agents;
    private DecisionMaker decisionMaker;
    private Settlement settlement;
    private ExpirySweeper sweeper;
    private ChangelogMarks marks;
    private LiftStore lift;
    private RowTeacher rows;
    private long now;

    DecisionProcessor(InstanceParts parts) {
        this.parts = parts;
        this.campaigns = parts.campaigns();
        this.router = new InputRouter(campaigns);
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        // A task that starts must know of a pause before it decides.
        parts.catchUp().run();
        int partition = context.taskId().partition();
        DecisionStore decisions = new DecisionStore(
                partition,
                parts.memory().forRecentDecisions() / campaigns.partitions(),
                Store.DECISIONS.of(context),
                Store.REPEATS.of(context),
                Store.LEDGER.of(context));
        learners = new LearnerCache(
                Store.STATISTICS.of(context), partition, campaigns.partitions(), parts.memory(), parts.upgraded());
        PipelineMeters meters = parts.meters();
        task = context;
        now = 0;
        outputs = parts.outputs(NudgeTopology.CELLS, context);
        ledger = new Ledger(Store.LEDGER.of(context), meters::count, parts.upgraded());
        budgets = new BudgetSharing(
                partition,
                campaigns.partitions(),
                (to, message) -> outputs.hop(to, new HopMessage.AboutBudget(message)));
        spending = new AgentSpending(Store.LEDGER.of(context));
        TopAgentsStore topAgents = new TopAgentsStore(Store.LEDGER.of(context));
        agents = new AgentPromises(topAgents, outputs, campaigns.partitions());
        lift = new LiftStore(Store.LEDGER.of(context));
        decisionMaker = new DecisionMaker(decisions, learners, ledger, budgets, agents, lift, outputs, meters);
        summaries = new SummarySharing(partition, campaigns, learners, outputs::hop);
        Teacher teacher = new Teacher(learners, summaries);
        rows = new RowTeacher(campaigns, ledger, teacher, Store.STATISTICS.of(context), Store.LEDGER.of(context));
        marks = new ChangelogMarks(partition, parts.changelogs(), decisions, outputs);
        settlement = new Settlement(campaigns, decisions, teacher, ledger, agents, lift, outputs, meters);
        sweeper = new ExpirySweeper(context, () -> advance(0), decisions, learners, ledger, spending, settlement);
        EagerCommit.ofThisThread().join(context, CommitHook.set(context, NudgeTopology.CELLS, () -> {
            decisions.flush();
            learners.flush();
            ledger.flush(now);
            spending.flush();
            lift.flush();
            if (ledger.isUpgraded()) {
                topAgents.flush(now);
            }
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
        HopFormat.decode(record.value()).forEach(this::handle);
    }

    private void handle(HopMessage message) {
        if (message instanceof HopMessage.Request request) {
            decide(request);
        } else if (message instanceof HopMessage.Answer answer) {
            settle(answer);
        } else if (message instanceof HopMessage.Reserve reserve) {
            reserve(reserve);
        } else if (message instanceof HopMessage.Release release) {
            advance(release.sentAt());
            spending.release(release.campaign(), release.agentId(), release.period(), release.micros());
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
        } else if (message instanceof HopMessage.AboutLift about) {
            lift.add(about.point());
        } else if (message instanceof HopMessage.Rows history) {
            rows.teach(history, now);
            // The sender waits for the receipt.
            task.commit();
        } else if (message instanceof HopMessage.Swept swept) {
            parts.changelogs().hear(task.taskId().partition(), swept);
        }
    }

    private void reserve(HopMessage.Reserve message) {
        try {
            InputRouter.Route route =
                    router.route(message.context(), message.source().appendedAt());
            Campaign campaign = route.running().campaign();
            Reservation reservation = campaign.pricing().capsAgents()
                    ? spending.reserve(campaign.name(), message.agentId(), campaign.pricing(), now)
                    : null;
            outputs.hop(
                    route.next(List.of()),
                    new HopMessage.Request(message.source(), message.context(), List.of(), reservation));
            EagerCommit.ofThisThread().afterContext(task, message.source());
        } catch (Refusal refusal) {
            refuse(Topic.CONTEXTS, message.source(), message.context(), refusal);
        }
    }

    private void decide(HopMessage.Request request) {
        try {
            InputRouter.Route route = route(request);
            advance(Math.max(
                    route.running().since(),
                    request.reservation() == null ? 0 : request.reservation().madeAt()));
            boolean mayDecide = route.partition() == task.taskId().partition()
                    && request.visited().containsAll(route.earlier());
            OptionalLong offer = decisionMaker.answer(request, route, mayDecide, now);
            if (offer.isPresent()) {
                agents.releaseUnused(request, offer.getAsLong(), now);
            } else {
                passOn(request, route);
            }
            EagerCommit.ofThisThread().afterContext(task, request.source());
        } catch (Refusal refusal) {
            agents.releaseUnused(request, 0, now);
            refuse(Topic.CONTEXTS, request.source(), request.context(), refusal);
        }
    }

    /** Routes it again, because the instance before the hop may have had other settings. */
    private InputRouter.Route route(HopMessage.Request request) {
        InputRouter.Route route =
                router.route(request.context(), request.source().appendedAt());
        if (request.visited().isEmpty()
                || route.next(request.visited()) == task.taskId().partition()) {
            return route;
        }
        // The partition that passed it on may know of a change that this instance is about to read.
        parts.catchUp().run();
        return router.route(request.context(), request.source().appendedAt());
    }

    /** It may be passed on once for each earlier count of shards, and once more by an instance with other settings. */
    private void passOn(HopMessage.Request request, InputRouter.Route route) {
        if (request.visited().size() > route.earlier().size()
                || !parts.upgraded().getAsBoolean()) {
            throw new Refusal(
                    DeadLetter.Code.BAD_CONTEXT,
                    "instances disagree about the cells of this campaign; give them all the same file, and send it again");
        }
        List<Integer> visited = Stream.concat(
                        request.visited().stream(), Stream.of(task.taskId().partition()))
                .toList();
        outputs.hop(
                route.next(visited),
                new HopMessage.Request(request.source(), request.context(), visited, request.reservation()));
    }

    private <T extends SpecificRecord> void refuse(Topic<T> topic, HopMessage.Source source, T event, Refusal refusal) {
        outputs.deadLetter(topic, source, event, refusal);
        ledger.countDeadLetter(refusal.code());
    }

    private void settle(HopMessage.Answer answer) {
        try {
            settlement.answer(answer, now);
            EagerCommit.ofThisThread().afterReward(task, answer.source());
        } catch (Refusal refusal) {
            refuse(Topic.REWARDS, answer.source(), answer.reward(), refusal);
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
        ledger.reset(campaign, now);
        // Every outcome of the new generation is then later than the reset.
        advance(now + 1);
        Campaigns.Running running = campaigns.find(campaign);
        if (running != null && parts.upgraded().getAsBoolean()) {
            summaries.reset(running);
        }
    }

    private void tick(long watermark) {
        advance(watermark);
        sweeper.sweepUpTo(watermark);
        learners.trim();
        if (parts.upgraded().getAsBoolean()) {
            marks.tick();
        }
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
