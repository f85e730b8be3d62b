package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.catalogue;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.Fixtures.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShardedPoolTest {
    private static final double[] AT = {0.9};

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void restoredShardsHaveTheSameFutureAndCountOnlyTheirOwnRewards(int kind) {
        Policy policy = adaptive(
                1,
                List.of(box(1), catalogue(0, 300, 2), new Items(List.of("a", "bb", "ccc")))
                        .get(kind));

        assertThat(threeShards(policy, 0.03)).isEqualTo(threeShards(policy, 0));
    }

    @Test
    void aCampaignKeepsWhatItLearnedWhenItsShardsChange() {
        Policy policy = adaptive(1, box(1));
        Store poolStore = new Store();
        Store cellStore = new Store();
        SplittableRandom random = new SplittableRandom(1);
        double[] greedy = {0.5};
        for (int shards : new int[] {1, 6, 1}) {
            Pool pool = policy.pool(shards);
            poolStore.entries.forEach(pool::restore);
            Learner learner = pool.learner(List.of(), 0);
            cellStore.entries.forEach(learner::restore);

            assertThat(learner.greedy(AT).arm().values()).isEqualTo(greedy);
            IntStream.range(0, 500).forEach(round -> PoolTest.play(learner, random, 0));
            greedy = learner.greedy(AT).arm().values();
            pool.save(poolStore);
            learner.save(cellStore);
        }
    }

    private static List<String> threeShards(Policy policy, double restartChance) {
        SplittableRandom random = new SplittableRandom(1);
        SplittableRandom restarts = new SplittableRandom(2);
        Store[][] stores = {{new Store(), new Store()}, {new Store(), new Store()}, {new Store(), new Store()}};
        Pool[] pools = new Pool[3];
        Learner[] learners = new Learner[3];
        IntConsumer restart = shard -> {
            pools[shard] = policy.pool(3);
            stores[shard][0].entries.forEach(pools[shard]::restore);
            learners[shard] = pools[shard].learner(List.of(), 0, shard);
            stores[shard][1].entries.forEach(learners[shard]::restore);
        };
        IntStream.range(0, 3).forEach(restart);
        List<String> log = new ArrayList<>();
        for (int round = 0; round < 3000; round++) {
            int shard = random.nextInt(3);
            double[] position = {random.nextDouble()};
            Choice choice = learners[shard].decide(position, ANY_GAP);
            Arm arm = choice.arm();
            double place =
                    arm.values().length > 0 ? arm.values()[0] : arm.item().length() / 3.0;
            learners[shard].learn(position, arm, 0.9 - Math.abs(place - position[0]) + 0.1 * random.nextGaussian());
            log.add(place + " " + choice.estimate() + " " + choice.propensity());
            if (pools[shard].isSummaryDue()) {
                byte[] summary = pools[shard].summary();
                pools[(shard + 1) % 3].receive(shard, summary);
                pools[(shard + 2) % 3].receive(shard, summary);
            }
            for (int i = 0; i < 3; i++) {
                pools[i].save(stores[i][0]);
                learners[i].save(stores[i][1]);
            }
            if (restarts.nextDouble() < restartChance) {
                restart.accept(restarts.nextInt(3));
            }
        }
        assertThat(Stream.of(learners)
                        .flatMap(learner -> learner.regions().stream())
                        .mapToLong(Region::rewards)
                        .sum())
                .isEqualTo(3000);
        return log;
    }
}
