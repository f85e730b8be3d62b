package dev.nudge.streams.ledger;

import static java.util.Objects.requireNonNull;

import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.budget.Budget;
import dev.nudge.streams.settings.Campaigns;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;

/** One partition's accounts and terms. They stay on the heap, and changed accounts reach the store at a flush. */
public final class Ledger {
    private static final long HISTORY_EVERY_MILLIS = 500;

    /** Hears of everything that is counted. */
    public interface CountListener {
        void counted(String campaign, Count count, long amount);
    }

    private record CurrentTerms(Campaign campaign, long budgetMicros, long id) {}

    private final KeyValueStore<Bytes, byte[]> store;
    private final CountListener listener;
    private final BooleanSupplier upgraded;
    private final Map<String, Account> accounts = new HashMap<>();
    private final Map<Long, Terms> terms = new HashMap<>();
    private final Map<String, CurrentTerms> currentTerms = new HashMap<>();
    private final Set<Account> changed = new HashSet<>();
    private final Set<Account> notInHistory = new HashSet<>();
    private long historyAt;

    public Ledger(KeyValueStore<Bytes, byte[]> store, CountListener listener, BooleanSupplier upgraded) {
        this.upgraded = upgraded;
        this.store = store;
        this.listener = listener;
        for (KeyValue<Bytes, byte[]> entry : Account.all().read(store, Integer.MAX_VALUE)) {
            Account account = Account.decode(entry.value);
            accounts.put(account.campaign(), account);
        }
        notInHistory.addAll(accounts.values());
    }

    public Collection<Account> accounts() {
        return accounts.values();
    }

    /** The account of a campaign that has made a decision here. */
    public Account account(String campaign) {
        return requireNonNull(accounts.get(campaign));
    }

    /** The account of any campaign, brought up to a budget and a time. */
    public Account account(String campaign, Budget budget, long now) {
        Account account = accounts.computeIfAbsent(campaign, name -> new Account(name, budget));
        account.allowance().catchUp(budget, now);
        return account;
    }

    /** A campaign with no account here has learned nothing here. */
    public void reset(String campaign, long now) {
        if (isUpgraded()) {
            store.put(ResetTime.key(campaign), new ResetTime(now).encode());
        }
        Account account = accounts.get(campaign);
        if (account != null) {
            account.reset();
            changed(account);
        }
    }

    /** 0 if it has not been reset here since the upgrade. */
    public long resetAt(String campaign) {
        byte[] stored = store.get(ResetTime.key(campaign));
        return stored == null ? 0 : ResetTime.decode(stored).millis();
    }

    public void count(Account account, Count count, long amount) {
        if (count.ordinal() < Count.OF_FIRST_RELEASE || isUpgraded()) {
            account.totals().add(count, amount);
        }
        listener.counted(account.campaign(), count, amount);
    }

    /** Whether what the first release cannot read may be stored. */
    public boolean isUpgraded() {
        return upgraded.getAsBoolean();
    }

    public void changed(Account account) {
        changed.add(account);
    }

    public void flush(long now) {
        changed.forEach(account -> store.put(Account.key(account.campaign()), account.encode()));
        notInHistory.addAll(changed);
        changed.clear();
        if (now - historyAt >= HISTORY_EVERY_MILLIS) {
            notInHistory.forEach(account -> History.update(store, account, now));
            notInHistory.clear();
            historyAt = now;
        }
    }

    /** The terms that a new decision gets. They are stored before the first decision that names them. */
    public long termsId(Campaigns.Running running, Account account) {
        long budget = account.allowance().budget().micros();
        CurrentTerms current = currentTerms.get(account.campaign());
        if (current == null
                || current.budgetMicros() != budget
                || !current.campaign().equals(running.campaign())) {
            Terms fresh = Terms.of(running.campaign(), running.layout(), budget);
            current = new CurrentTerms(running.campaign(), budget, fresh.id());
            store.put(Terms.key(current.id()), fresh.encode());
            currentTerms.put(account.campaign(), current);
        }
        return current.id();
    }

    public Terms terms(long id) {
        return terms.computeIfAbsent(id, missing -> Terms.decode(requireNonNull(store.get(Terms.key(missing)))));
    }

    public void countDeadLetter(DeadLetter.Code code) {
        store.put(DeadLetterCounts.KEY, DeadLetterCounts.plusOne(store.get(DeadLetterCounts.KEY), code));
    }
}
