package dev.nudge.streams.budget;

import dev.nudge.streams.ledger.Account;
import dev.nudge.streams.messaging.HopMessage.BudgetMessage;
import java.util.HashMap;
import java.util.Map;

/**
 * Keeps a campaign within its budget with no lock and no single owner. A partition offers only from its own {@link
 * Allowance}. When that runs low it asks the others, and the richer ones give. Notes go through the hop in the same
 * transaction as the allowances that they change, so money is never lost or doubled on the way.
 *
 * <p>A lowered budget can leave one partition overdrawn while another still has money. So after any change of budget,
 * nobody offers until every partition has said that it is solvent.
 */
public final class BudgetSharing {
    /** Long enough for the answers to come back. */
    private static final long ASK_AGAIN_MILLIS = 200;
    /** After asking in vain. A spent budget should not keep the partitions talking. */
    private static final long ASK_IN_VAIN_MILLIS = 1000;

    public interface Post {
        void send(int partition, BudgetMessage note);
    }

    private final int partition;
    private final int partitions;
    private final Post post;
    private final Map<String, Long> quietUntil = new HashMap<>();

    public BudgetSharing(int partition, int partitions, Post post) {
        this.partition = partition;
        this.partitions = partitions;
        this.post = post;
    }

    /** The most that one offer may take now. */
    public long available(Account account, long now) {
        Allowance allowance = account.allowance();
        boolean rightDay = allowance.covers(now) || allowance.budget().unlimited();
        return rightDay && allowance.allSolvent(partitions) ? Math.max(0, free(account)) : 0;
    }

    /** @param unaffordable the offer that was wanted and could not be made, or 0 */
    public void spend(Account account, long offer, long unaffordable, long now) {
        Allowance allowance = account.allowance();
        allowance.spend(offer, now);
        // Asking early keeps a busy partition from ever running dry while others have plenty.
        boolean low = offer > 0 && free(account) < allowance.budget().share(partition, partitions) / 2;
        if (low || free(account) < unaffordable) {
            ask(account, unaffordable, now);
        }
    }

    public void hear(Account account, BudgetMessage note, long now) {
        Allowance allowance = account.allowance();
        switch (note.kind()) {
            case ASK -> give(account, note, now);
            case GIVE -> {
                allowance.receive(note.micros(), note.sentAt());
                quietUntil.merge(account.campaign(), now + ASK_AGAIN_MILLIS, Math::min);
            }
            case SOLVENT -> {
                if (note.budget().revision() == allowance.budget().revision()) {
                    allowance.markSolvent(note.from());
                }
            }
        }
        settleRevision(account, now);
    }

    /**
     * After a change of budget, says that this partition is solvent, or asks for the money to become so.
     *
     * @return whether the account changed
     */
    public boolean settleRevision(Account account, long now) {
        Allowance allowance = account.allowance();
        if (allowance.isSolvent(partition)) {
            return false;
        }
        allowance.catchUp(allowance.budget(), now);
        if (free(account) < 0) {
            ask(account, 0, now);
            return false;
        }
        allowance.markSolvent(partition);
        tellOthers(note(BudgetMessage.Kind.SOLVENT, account, 0, 0, now));
        return true;
    }

    private void ask(Account account, long wanted, long now) {
        if (now >= quietUntil.getOrDefault(account.campaign(), 0L)) {
            quietUntil.put(account.campaign(), now + ASK_IN_VAIN_MILLIS);
            tellOthers(note(BudgetMessage.Kind.ASK, account, free(account), wanted, now));
        }
    }

    /** Evens out a large difference, and covers what the asker lacks even if that takes all there is. */
    private void give(Account account, BudgetMessage ask, long now) {
        Allowance allowance = account.allowance();
        long free = free(account);
        if (allowance.budget().unlimited() || !allowance.covers(ask.sentAt()) || !allowance.covers(now)) {
            return;
        }
        long evenOut = ask.micros() < free / 2 ? (free - ask.micros()) / 2 : 0;
        long gift = Math.min(free, Math.max(evenOut, ask.wantedMicros() - ask.micros()));
        if (gift > 0) {
            allowance.receive(-gift, now);
            post.send(ask.from(), note(BudgetMessage.Kind.GIVE, account, gift, 0, now));
        }
    }

    private long free(Account account) {
        return account.allowance().free(partition, partitions);
    }

    private BudgetMessage note(BudgetMessage.Kind kind, Account account, long micros, long wanted, long now) {
        return new BudgetMessage(
                kind, account.campaign(), account.allowance().budget(), partition, now, micros, wanted);
    }

    private void tellOthers(BudgetMessage note) {
        for (int other = 0; other < partitions; other++) {
            if (other != partition) {
                post.send(other, note);
            }
        }
    }
}
