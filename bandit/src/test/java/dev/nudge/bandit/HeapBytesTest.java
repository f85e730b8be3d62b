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
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Weighs many equal learners by how much the live heap grows. */
class HeapBytesTest {
    private static final long BYTES_TO_WEIGH = 8_000_000;

    static Stream<Arguments> learners() {
        return Stream.of(
                Arguments.of(adaptive(0, box(1)), 0, 1),
                Arguments.of(adaptive(1, box(1)), 1, 30),
                Arguments.of(adaptive(1, box(1)), 1, 5000),
                Arguments.of(adaptive(16, box(8)), 16, 5000),
                Arguments.of(adaptive(0, catalogue(0, 5000, 2)), 0, 5000),
                Arguments.of(adaptive(2, catalogue(0, 5000, 8)), 2, 5000),
                Arguments.of(uniform(box(1), 0.1), 0, 1),
                Arguments.of(uniform(box(2), 0.03), 0, 2000),
                Arguments.of(uniform(catalogue(0, 5000, 2), 0.05), 0, 1000));
    }

    @ParameterizedTest
    @MethodSource("learners")
    void theEstimateIsWithinAQuarterOfTheRetainedHeap(Policy policy, int features, int rounds) {
        Store store = new Store();
        trained(policy.learner(), features, rounds).save(store);
        Supplier<Learner> copy = () -> trained(store.restore(policy), features, 1);
        long estimate = copy.get().heapBytes();

        long before = liveBytes();
        List<Learner> copies =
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
            learner.learn(position, arm, 0.9 - Math.abs(arm.values()[0] - best) + 0.03 * random.nextGaussian());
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
