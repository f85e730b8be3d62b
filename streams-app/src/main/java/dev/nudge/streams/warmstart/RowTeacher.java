package dev.nudge.streams.warmstart;

import dev.nudge.bandit.campaign.Grid;
import dev.nudge.streams.learning.Lesson;
import dev.nudge.streams.learning.StatisticsKeys;
import dev.nudge.streams.learning.Teacher;
import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.ledger.Count;
import dev.nudge.streams.ledger.Ledger;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.settings.Campaigns;
import dev.nudge.streams.store.BatchedStore;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** Teaches one partition the rows that are new to it, and writes the receipt. */
public final class RowTeacher {
    private final Campaigns campaigns;
    private final Ledger ledger;
    private final Teacher teacher;
    private final BatchedStore counts;
    private final KeyValueStore<Bytes, byte[]> receipts;

    public RowTeacher(
            Campaigns campaigns,
            Ledger ledger,
            Teacher teacher,
            KeyValueStore<Bytes, byte[]> statistics,
            KeyValueStore<Bytes, byte[]> receipts) {
        this.campaigns = campaigns;
        this.ledger = ledger;
        this.teacher = teacher;
        this.counts = new BatchedStore(statistics);
        this.receipts = receipts;
    }

    public void teach(HopMessage.Rows message, long now) {
        Campaigns.Running running = campaigns.find(message.campaign());
        boolean fits = running != null && running.layout() == message.layout();
        long taught = running != null && fits ? teach(message, running, now) : 0;
        receipts.put(
                Receipt.key(message.campaign()),
                new Receipt(message.run(), message.sent(), fits, taught, ledger.resetAt(message.campaign())).encode());
    }

    private long teach(HopMessage.Rows message, Campaigns.Running running, long now) {
        Account account = ledger.account(message.campaign(), running.budget(), now);
        ledger.changed(account);
        StatisticsKeys keys = new StatisticsKeys(message.campaign(), account.generation(), running.layout());
        long taught = 0;
        for (HopMessage.Row row : message.rows()) {
            Bytes key = keys.rowKey(row.digest());
            byte[] stored = counts.get(key);
            RowCount before = stored == null ? RowCount.NEVER : RowCount.decode(stored);
            RowCount after = before.afterCopy(message.run());
            counts.put(key, after.encode());
            if (after.taught() > before.taught()) {
                Grid.Snapped context = running.campaign().grid().snap(row.features(), row.segments());
                boolean changed = teacher.teach(
                        running,
                        account.generation(),
                        context.cell(),
                        new Lesson(context.position(), row.arm(), row.reward(), false),
                        now);
                ledger.count(account, Count.DETECTED_CHANGES, changed ? 1 : 0);
                taught++;
            }
        }
        counts.flush();
        return taught;
    }
}
