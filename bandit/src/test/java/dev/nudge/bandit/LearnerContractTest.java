package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.catalogue;
import static dev.nudge.bandit.Fixtures.features;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.bandit.Fixtures.Store;
import dev.nudge.bandit.internal.StoredFormatException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the pipeline relies on, for each policy over each kind of arms. */
class LearnerContractTest {
    private static final int FEATURES = 2;

    static Stream<Named<Policy>> policies() {
        Box steps = new Box(List.of(new Axis("a", 0, 1, 0.05), new Axis("b", 0, 1, 0.5)));
        return Stream.of(
                        box(1),
                        box(3),
                        steps,
                        new Items(List.of("a", "bb", "ccc")),
                        catalogue(0, 500, 2),
                        catalogue(0, 1, 1))
                .flatMap(arms -> Stream.of(
                                adaptive(FEATURES, arms),
                                new UniformPolicy(features(FEATURES), arms, UNIT_REWARD, 0.2, 0.3, null))
                        .map(policy -> Named.of(policy.type() + " over " + arms.layout(), policy)));
    }

    @ParameterizedTest
    @MethodSource("policies")
    void aRestoredLearnerHasTheSameFuture(Policy policy) {
        Run steady = new Run(policy, 3000, 0);
        Run restarted = new Run(policy, 3000, 0.03);

        assertThat(restarted.log).isEqualTo(steady.log);
        assertThat(restarted.store.entries).containsExactlyEntriesOf(steady.store.entries);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void regionsAccountForEveryDecisionAndReward(Policy policy) {
        Run run = new Run(policy, 3000, 0);

        List<Region> regions = run.learner.regions();

        assertThat(regions.stream().mapToLong(Region::decisions).sum()).isEqualTo(3000);
        assertThat(regions.stream().mapToLong(Region::rewards).sum()).isEqualTo(run.rewards);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void anUpdateWritesFewEntries(Policy policy) {
        Run run = new Run(policy, 3000, 0);

        assertThat((double) run.store.writes / (3000 + run.rewards))
                .isLessThan(policy.learner().greedy(new double[FEATURES]).arm().values().length == 0 ? 3.5 : 2.1);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void queriesChangeNothing(Policy policy) {
        Learner learner = new Run(policy, 500, 0).store.restore(policy);

        learner.greedy(new double[FEATURES]);
        learner.regions();

        assertThat(Store.of(learner).writes).isZero();
    }

    @ParameterizedTest
    @MethodSource("policies")
    void withoutMoneyItChoosesAGreedyArm(Policy policy) {
        Learner learner = new Run(policy, 500, 0).learner;
        double[] position = {0.3, 1};

        for (int round = 0; round < 200; round++) {
            double best = learner.greedy(position).estimate();
            Choice choice = learner.decide(position, gap -> gap == 0);

            assertThat(choice.gap()).isZero();
            assertThat(choice.estimate()).isEqualTo(best);
        }
    }

    @ParameterizedTest
    @MethodSource("policies")
    void aLaterFormatIsRefusedByName(Policy policy) {
        Store store = new Run(policy, 100, 0).store;
        for (byte[] value : store.entries.values()) {
            byte version = value[0];
            value[0] = 3;
            assertThatThrownBy(() -> store.restore(policy))
                    .isInstanceOf(StoredFormatException.class)
                    .hasMessageContaining("format version 3");
            value[0] = version;
        }
    }

    @ParameterizedTest
    @MethodSource("policies")
    void damagedEntriesAreRefusedOrHarmless(Policy policy) {
        Store sound = new Run(policy, 300, 0).store;
        List<Long> keys = new ArrayList<>(sound.entries.keySet());
        SplittableRandom random = new SplittableRandom(3);
        int refused = 0;
        for (int attempt = 0; attempt < 400; attempt++) {
            Store damaged = new Store();
            damaged.entries.putAll(sound.entries);
            long key = keys.get(random.nextInt(keys.size()));
            byte[] value = sound.entries.get(key).clone();
            switch (attempt % 4) {
                case 0 -> value = Arrays.copyOf(value, random.nextInt(value.length + 9));
                case 1 -> key = random.nextLong() >> random.nextInt(64);
                default -> value[random.nextInt(value.length)] = (byte) random.nextInt();
            }
            damaged.put(key, value);
            try {
                Learner learner = damaged.restore(policy);
                Choice choice = learner.decide(new double[FEATURES], ANY_GAP);
                learner.learn(new double[FEATURES], choice.arm(), 0.5);
                assertThat(choice.gap()).isFinite();
            } catch (StoredFormatException e) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(100);
    }

    /** Seeded rounds with late and missing rewards, baselines and a changing limit, saved after every call. */
    private static final class Run {
        final Store store = new Store();
        final List<String> log = new ArrayList<>();
        Learner learner;
        long rewards;

        private record Late(double[] position, Choice choice) {}

        Run(Policy policy, int rounds, double restartChance) {
            SplittableRandom random = new SplittableRandom(1);
            SplittableRandom restarts = new SplittableRandom(2);
            Queue<Late> late = new ArrayDeque<>();
            Runnable save = () -> {
                learner.save(store);
                learner = restarts.nextDouble() < restartChance ? store.restore(policy) : learner;
            };
            learner = policy.learner();
            Arm baseline = learner.greedy(new double[FEATURES]).arm();
            for (int round = 0; round < rounds; round++) {
                double[] position = random.doubles(FEATURES).toArray();
                double limit = random.nextDouble(0.5);
                DoublePredicate affordable = gap -> gap <= limit;
                Choice choice = round % 7 == 6
                        ? learner.follow(position, baseline)
                        : learner.decide(position, affordable, Allowed.ALL, 0.1);
                assertThat(choice.gap()).isBetween(0.0, limit);
                log.add(Arrays.toString(choice.arm().values()) + choice.arm().item()
                        + Arrays.toString(choice.greedyArm().values()) + choice.estimate() + " " + choice.wantedGap()
                        + " " + choice.propensity());
                save.run();
                if (random.nextDouble() < 0.8) {
                    late.add(new Late(position, choice));
                }
                while (late.size() > random.nextInt(40)) {
                    Late due = late.remove();
                    Arm arm = due.choice().arm();
                    double place = arm.values().length > 0
                            ? arm.values()[0]
                            : arm.item().length() / 3.0;
                    double reward = 0.9 - Math.abs(place - due.position()[0]) + random.nextDouble(0.1);
                    learner.learn(due.position(), arm, reward);
                    rewards++;
                    save.run();
                }
            }
        }
    }
}
