package dev.nudge.streams.expiry;

import dev.nudge.streams.agent.AgentSpending;
import dev.nudge.streams.decision.Decision;
import dev.nudge.streams.decision.DecisionStore;
import dev.nudge.streams.decision.Settlement;
import dev.nudge.streams.learning.LearnerCache;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Ledger;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/** Expires due decisions, and deletes old statistics and agents' spending of past periods, in batches that fit a transaction. */
public final class ExpirySweeper {
    public static final int BATCH = 2000;
    public static final int MAX_ENTRIES_READ = 60_000;
    public static final Duration PAUSE = Duration.ofMillis(10);

    private final ProcessingContext context;
    private final LongSupplier clock;
    private final DecisionStore decisions;
    private final LearnerCache learners;
    private final Ledger ledger;
    private final AgentSpending spending;
    private final Settlement settlement;

    private long watermark;
    private @Nullable Cancellable catchingUp;

    public ExpirySweeper(
            ProcessingContext context,
            LongSupplier clock,
            DecisionStore decisions,
            LearnerCache learners,
            Ledger ledger,
            AgentSpending spending,
            Settlement settlement) {
        this.context = context;
        this.clock = clock;
        this.decisions = decisions;
        this.learners = learners;
        this.ledger = ledger;
        this.spending = spending;
        this.settlement = settlement;
    }

    /** Only a watermark expires a decision. The clock cannot tell whether its reward is waiting in a backlog. */
    public void sweepUpTo(long newWatermark) {
        watermark = Math.max(watermark, newWatermark);
        if (catchingUp == null && sweep()) {
            catchingUp = context.schedule(PAUSE, PunctuationType.WALL_CLOCK_TIME, time -> catchUp());
        }
    }

    private void catchUp() {
        if (!sweep() && catchingUp != null) {
            catchingUp.cancel();
            catchingUp = null;
        }
    }

    /** @return whether there may be more to do */
    private boolean sweep() {
        long now = clock.getAsLong();
        long readBefore = learners.entriesRead();
        List<Decision> due = decisions.due(watermark, BATCH);
        for (Decision decision : due) {
            settlement.expire(decision, now);
            // One decision can cost far more than usual, if teaching it reads a large cell from the store.
            if (learners.entriesRead() - readBefore > MAX_ENTRIES_READ) {
                return true;
            }
        }
        for (Account account : ledger.accounts()) {
            // Before the first watermark the time is 0, whose week began before day 0.
            long period = Math.max(0, account.allowance().budget().calendar().number(watermark));
            if (spending.deleteBefore(account.campaign(), period, BATCH) == BATCH) {
                return true;
            }
            if (account.hasOldStatistics()) {
                if (learners.deleteBefore(account.campaign(), account.generation(), BATCH) < BATCH) {
                    account.oldStatisticsDeleted();
                    ledger.changed(account);
                }
                return true;
            }
        }
        return due.size() == BATCH;
    }
}
