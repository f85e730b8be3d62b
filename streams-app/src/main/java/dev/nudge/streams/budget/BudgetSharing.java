package dev.nudge.streams.budget;

import java.util.HashMap;
import java.util.Map;

/**
 * Keeps a campaign within its budget with no lock and no single owner. A partition offers only from its own {@link
 * Allowance}. When that runs low it asks the others, and the richer ones give. Messages go through the hop in the same
 * transaction as the allowances that they change, so money is never lost or doubled on the way.
 *
 * <p>A partition with nothing to give stays silent, and is not asked again until it sends a gift. When it has money again
 * it sends a gift of zero, which invites the ask. So a spent budget causes no traffic.
 *
 * <p>A lowered budget can leave one partition overdrawn while another still has money. So after any change of budget,
 * nobody offers until every partition has said that it is solvent.
 */
public final class BudgetSharing {

    public interface Post {
        void send(int partition, BudgetMessage message);
    }

    private final int partition;
    private final int partitions;
    private final Post post;
    private final Map<String, OpenAsks> openAsks = new HashMap<>();

    public BudgetSharing(int partition, int partitions, Post post) {
        this.partition = partition;
        this.partitions = partitions;
        this.post = post;
    }

    /** The most that one offer may take now. */
    public long available(Allowance allowance, long now) {
        boolean rightDay = allowance.covers(now) || allowance.budget().unlimited();
        return rightDay && allowance.allSolvent(partitions) ? Math.max(0, free(allowance, now)) : 0;
    }

    /** Whether an offer that is not available now would be, but for pacing. */
    public boolean waitsForPacing(Allowance allowance, long offer) {
        return allowance.budget().paced() && allowance.unspent(partition, partitions) >= offer;
    }

    /** @param unaffordable the offer that was wanted and could not be made, or 0 */
    public void spend(String campaign, Allowance allowance, long offer, long unaffordable, long now) {
        allowance.spend(offer, now);
        // Asking early keeps a busy partition from ever running dry while others have plenty.
        Budget budget = allowance.budget();
        boolean low =
                offer > 0 && free(allowance, now) < budget.releasedAtStart(budget.share(partition, partitions)) / 2;
        if (low || free(allowance, now) < unaffordable) {
            ask(campaign, allowance, unaffordable, now);
        }
    }

    public void hear(String campaign, Allowance allowance, BudgetMessage message, long now) {
        switch (message.kind()) {
            case ASK -> give(campaign, allowance, message, now);
            case GIVE -> {
                allowance.receive(message.micros(), message.sentAt());
                openAsks(campaign).answeredBy(message.from());
            }
            case SOLVENT -> {
                if (message.budget().revision() == allowance.budget().revision()) {
                    allowance.markSolvent(message.from());
                }
            }
        }
        settleRevision(campaign, allowance, now);
    }

    /**
     * Call it about twice a second.
     *
     * @return whether the allowance changed
     */
    public boolean tick(String campaign, Allowance allowance, long now) {
        if (!allowance.budget().unlimited()) {
            for (int asker : openAsks(campaign).toInvite(free(allowance, now))) {
                post.send(asker, message(BudgetMessage.Kind.GIVE, campaign, allowance, 0, 0, now));
            }
        }
        return settleRevision(campaign, allowance, now);
    }

    /** After a change of budget, says that this partition is solvent, or asks for the money to become so. */
    private boolean settleRevision(String campaign, Allowance allowance, long now) {
        if (allowance.isSolvent(partition)) {
            return false;
        }
        allowance.catchUp(allowance.budget(), now);
        if (free(allowance, now) < 0) {
            ask(campaign, allowance, 0, now);
            return false;
        }
        allowance.markSolvent(partition);
        tellOthers(message(BudgetMessage.Kind.SOLVENT, campaign, allowance, 0, 0, now));
        return true;
    }

    private void ask(String campaign, Allowance allowance, long wanted, long now) {
        long free = free(allowance, now);
        for (int other : openAsks(campaign).toAsk(allowance, free < wanted, now)) {
            post.send(other, message(BudgetMessage.Kind.ASK, campaign, allowance, free, wanted, now));
        }
    }

    /** Evens out a large difference, and covers what the asker lacks even if that takes all there is. */
    private void give(String campaign, Allowance allowance, BudgetMessage ask, long now) {
        long free = free(allowance, now);
        if (allowance.budget().unlimited() || !allowance.covers(ask.sentAt()) || !allowance.covers(now)) {
            return;
        }
        long evenOut = ask.micros() < free / 2 ? (free - ask.micros()) / 2 : 0;
        long gift = Math.min(free, Math.max(evenOut, ask.wantedMicros() - ask.micros()));
        if (gift > 0) {
            allowance.receive(-gift, now);
            post.send(ask.from(), message(BudgetMessage.Kind.GIVE, campaign, allowance, gift, 0, now));
        } else if (ask.micros() < 0) {
            openAsks(campaign).leftUnanswered(ask.from(), 1);
        } else {
            // Less than one offer is not worth a message, or it would be passed back and forth for ever.
            openAsks(campaign)
                    .leftUnanswered(
                            ask.from(), ask.micros() < ask.wantedMicros() ? ask.wantedMicros() : 2 * ask.micros() + 2);
        }
    }

    private OpenAsks openAsks(String campaign) {
        return openAsks.computeIfAbsent(campaign, name -> new OpenAsks(partition, partitions));
    }

    private long free(Allowance allowance, long now) {
        return allowance.free(partition, partitions, now);
    }

    private BudgetMessage message(
            BudgetMessage.Kind kind, String campaign, Allowance allowance, long micros, long wanted, long now) {
        return new BudgetMessage(kind, campaign, allowance.budget(), partition, now, micros, wanted);
    }

    private void tellOthers(BudgetMessage message) {
        for (int other = 0; other < partitions; other++) {
            if (other != partition) {
                post.send(other, message);
            }
        }
    }
}
