package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.catalogue;
import static dev.nudge.bandit.Fixtures.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.nudge.bandit.Fixtures.Store;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Weighs many equal learners by how much the live heap grows. */
class HeapBytesTest {
    private static final long BYTES_TO_WEIGH = 4_000_000;

    private static final Items ITEMS =
            new Items(IntStream.range(0, 30).mapToObj(i -> "item-" + i).toList());

    static Stream<Arguments> learners() {
        return Stream.of(
                Arguments.of(adaptive(0, box(1)), 0, 1),
                Arguments.of(adaptive(1, box(1)), 1, 30),
                Arguments.of(adaptive(1, box(1)), 1, 5000),
                Arguments.of(adaptive(16, box(8)), 16, 5000),
                Arguments.of(adaptive(0, catalogue(0, 5000, 2)), 0, 5000),
                Arguments.of(adaptive(2, catalogue(0, 5000, 8)), 2, 5000),
                Arguments.of(adaptive(2, ITEMS), 2, 2000),
                Arguments.of(uniform(ITEMS, 1), 0, 100),
                Arguments.of(uniform(box(1), 0.1), 0, 1),
                Arguments.of(uniform(box(2), 0.03), 0, 2000),
                Arguments.of(uniform(catalogue(0, 5000, 2), 0.05), 0, 1000));
    }

    @ParameterizedTest
    @MethodSource("learners")
    void theEstimateIsWithinAQuarterOfTheRetainedHeap(Policy policy, int features, int rounds) {
        Store store = new Store();
        trained(policy.learner(), features, rounds).save(store);

        assertWeighs(Learner::heapBytes, () -> trained(store.restore(policy), features, 1));
    }

    @Test
    void soIsThatOfAPoolAndOfALearnerInIt() {
        ContextSpace contexts = new ContextSpace(Fixtures.unitAxes("x", 1), Map.of("city", List.of("any")));
        Policy policy = new AdaptivePolicy(contexts, box(1), Fixtures.UNIT_REWARD, 4, 1);
        Pool sender = policy.pool();
        for (int city = 0; city < 40; city++) {
            trained(sender.learner(List.of("city-" + city), 0), 1, 5);
        }
        byte[] summary = sender.summary();

        assertWeighs(Learner::heapBytes, () -> trained(sender.learner(List.of("city-1"), 0), 1, 1));
        assertWeighs(Pool::heapBytes, () -> {
            Pool pool = policy.pool();
            IntStream.range(0, 5).forEach(partition -> pool.receive(partition, summary));
            return pool;
        });
    }

    private static <T> void assertWeighs(ToLongFunction<T> heapBytes, Supplier<T> copy) {
        long estimate = heapBytes.applyAsLong(copy.get());

        long before = liveBytes();
        List<T> copies =
                Stream.generate(copy).limit(BYTES_TO_WEIGH / estimate + 1).toList();
        long grown = liveBytes() - before;

        assertThat(estimate).isCloseTo(grown / copies.size(), withinPercentage(25));
    }

    private static Learner trained(Learner learner, int features, int rounds) {
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < rounds; round++) {
            double[] position = random.doubles(features).toArray();
            Arm arm = learner.decide(position, ANY_GAP).arm();
            double best = features == 0 ? 0.7 : position[0];
            learner.learn(
                    position,
                    arm,
                    0.9
                            - Math.abs(Arrays.stream(arm.values()).findFirst().orElse(0) - best)
                            + 0.03 * random.nextGaussian());
        }
        return learner;
    }

    /** The serial collector leaves some garbage in place, except in every fourth full collection. */
    private static long liveBytes() {
        long least = Long.MAX_VALUE;
        for (int collection = 0; collection < 4; collection++) {
            System.gc();
            least = Math.min(
                    least,
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
        }
        return least;
    }
}
