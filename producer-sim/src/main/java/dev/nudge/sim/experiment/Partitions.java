package dev.nudge.sim.experiment;

import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Pool;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.Cell;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/**
 * A campaign's learners, spread over partitions as the service spreads them by default. Each partition has a pool, and
 * a summary reaches the other pools as soon as it is due.
 */
final class Partitions {
    private static final int COUNT = 6;

    /** A cell's learner, and the partition and pool that it is in. */
    record Member(Learner learner, int partition, Pool pool) {}

    private record Shard(Cell cell, int number) {}

    private final Campaign campaign;
    private final int shards;
    private final Map<Shard, Member> members = new HashMap<>();
    private final Map<Integer, Pool> pools = new TreeMap<>();
    /** The latest of each partition, for a pool whose first request comes later. */
    private final Map<Integer, byte[]> summaries = new TreeMap<>();

    Partitions(Campaign campaign) {
        this.shards = campaign.options().shards();
        this.campaign = campaign;
    }

    /** @param request picks the shard, as the hash of an event's id does */
    Member member(Cell cell, long request) {
        Shard shard = new Shard(cell, shards == 1 ? 0 : new SplittableRandom(request).nextInt(shards));
        Member member = members.get(shard);
        if (member == null) {
            int partition = Math.floorMod(
                    31L * campaign.name().hashCode() + cell.segments().hashCode() + cell.square() + shard.number(),
                    COUNT);
            Pool pool = pools.computeIfAbsent(partition, absent -> newPool());
            member = new Member(pool.learner(cell.segments(), cell.square(), shard.number()), partition, pool);
            members.put(shard, member);
        }
        return member;
    }

    private Pool newPool() {
        Pool pool = campaign.policy().pool(shards);
        summaries.forEach(pool::receive);
        return pool;
    }

    /** Call it after each reward. */
    void shareIfDue(Member taught) {
        if (taught.pool().isSummaryDue()) {
            byte[] summary = taught.pool().summary();
            summaries.put(taught.partition(), summary);
            pools.forEach((partition, pool) -> {
                if (partition != taught.partition()) {
                    pool.receive(taught.partition(), summary);
                }
            });
        }
    }

    int largestCell() {
        return members.values().stream()
                .mapToInt(member -> member.learner().size())
                .max()
                .orElse(0);
    }

    long changes() {
        return members.values().stream()
                .mapToLong(member -> member.learner().changes())
                .sum();
    }
}
