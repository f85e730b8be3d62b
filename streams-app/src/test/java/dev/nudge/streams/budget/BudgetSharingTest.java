package dev.nudge.streams.budget;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.ledger.Account;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/** Many partitions and a network that delays each one's messages as it likes. */
class BudgetSharingTest {
    private static final long MAX_OFFER = 1000;

    enum Traffic {
        EVEN,
        ONE_CELL,
        MOVING
    }

    @Property(tries = 60, seed = "4", shrinking = ShrinkingMode.OFF)
    void ninetyPercentCanBeSpent(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 24) int partitions, @ForAll Traffic traffic) {
        long budget = 10 * MAX_OFFER * partitions;
        Network network = new Network(partitions, new Random(seed), new Budget(budget, Pricing.Period.TOTAL, 0));
        for (int step = 0; step < 4000; step++) {
            network.step(
                    switch (traffic) {
                        case EVEN -> network.random.nextInt(partitions);
                        case ONE_CELL -> 0;
                        case MOVING -> step / 100 % partitions;
                    });
        }
        assertThat(network.spent()).isBetween(budget * 9 / 10, budget);
    }

    @Property(tries = 100, seed = "5", shrinking = ShrinkingMode.OFF)
    void noOfferBreaksItsBudgetWhileInstancesChangeItOneByOne(
            @ForAll long seed, @ForAll @IntRange(min = 2, max = 8) int partitions, @ForAll Pricing.Period period) {
        Random random = new Random(seed);
        Budget latest = new Budget(40 * MAX_OFFER, period, 0);
        Network network = new Network(partitions, random, latest);
        // A day, a week and a month all begin at this time.
        network.now = Instant.parse("2030-04-01T00:00:00Z")
                .minusSeconds(random.nextInt(30))
                .toEpochMilli();
        for (int step = 0; step < 3000; step++) {
            if (random.nextInt(300) == 0) {
                latest = new Budget(
                        random.nextInt(8) == 0 ? Pricing.UNLIMITED : random.nextInt(120) * MAX_OFFER,
                        period,
                        latest.revision() + 1);
            }
            if (random.nextInt(30) == 0) {
                network.configured[random.nextInt(partitions)] = latest;
            }
            network.step(random.nextBoolean() ? 0 : random.nextInt(partitions));
        }

        long raised = network.spent() + 20 * MAX_OFFER * partitions;
        long before = network.offers;
        Arrays.fill(network.configured, new Budget(raised, period, latest.revision() + 1));
        IntStream.range(0, 2000).forEach(step -> network.step(0));
        assertThat(network.offers).as("offers go on once there is money again").isGreaterThan(before);
    }

    private static final class Network {
        final Random random;
        final Budget[] configured;
        final List<Account> accounts = new ArrayList<>();
        final List<BudgetSharing> sharing = new ArrayList<>();
        final List<Deque<BudgetMessage>> inboxes = new ArrayList<>();
        final Map<Long, Long> spentByPeriod = new HashMap<>();
        long now = 1;
        long offers;

        Network(int partitions, Random random, Budget budget) {
            this.random = random;
            configured = Collections.nCopies(partitions, budget).toArray(Budget[]::new);
            for (int i = 0; i < partitions; i++) {
                accounts.add(new Account("c", budget));
                inboxes.add(new ArrayDeque<>());
                sharing.add(new BudgetSharing(
                        i, partitions, (to, message) -> inboxes.get(to).add(message)));
            }
        }

        long spent() {
            return spentByPeriod.getOrDefault(configured[0].calendar().number(now), 0L);
        }

        /** One request, then a tick and the waiting messages for about one partition in five. */
        void step(int partition) {
            now += 20;
            Account account = caughtUp(partition, configured[partition]);
            long wanted = 1L + random.nextInt((int) MAX_OFFER);
            long offer = wanted <= sharing.get(partition).available(account.allowance(), now) ? wanted : 0;
            sharing.get(partition).spend(account.campaign(), account.allowance(), offer, wanted - offer, now);
            if (offer > 0) {
                offers++;
                assertThat(spent() + offer)
                        .isLessThanOrEqualTo(account.allowance().budget().micros());
                if (random.nextInt(5) == 0) {
                    account.allowance().spend(-offer, now);
                } else {
                    spentByPeriod.merge(configured[0].calendar().number(now), offer, Long::sum);
                }
            }
            for (int other = 0; other < accounts.size(); other++) {
                if (random.nextInt(5) == 0) {
                    sharing.get(other)
                            .tick("c", caughtUp(other, configured[other]).allowance(), now);
                    for (BudgetMessage message = inboxes.get(other).poll();
                            message != null;
                            message = inboxes.get(other).poll()) {
                        sharing.get(other)
                                .hear("c", caughtUp(other, message.budget()).allowance(), message, now);
                    }
                }
            }
        }

        /** Through its stored form, as after a crash. */
        private Account caughtUp(int partition, Budget budget) {
            Account account = Account.decode(accounts.get(partition).encode());
            account.allowance().catchUp(budget, now);
            accounts.set(partition, account);
            return account;
        }
    }
}
