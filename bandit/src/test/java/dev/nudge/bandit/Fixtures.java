package dev.nudge.bandit;

import dev.nudge.bandit.catalogue.Catalogue;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Small spaces, and a store of entries as the pipeline keeps one. */
public final class Fixtures {
    public static final double[] NOWHERE = {};
    public static final DoublePredicate ANY_GAP = gap -> true;
    public static final RewardRules UNIT_REWARD = new RewardRules(0, 1);

    private Fixtures() {}

    public static List<Axis> unitAxes(String prefix, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> new Axis(prefix + i, 0, 1))
                .toList();
    }

    public static ContextSpace features(int count) {
        return new ContextSpace(unitAxes("x", count), Map.of());
    }

    public static Box box(int dims) {
        return new Box(unitAxes("a", dims));
    }

    public static Policy adaptive(int features, ArmSpace arms) {
        return new AdaptivePolicy(features(features), arms, UNIT_REWARD, 1, 1);
    }

    public static Policy uniform(ArmSpace arms, double psi) {
        return new UniformPolicy(features(0), arms, UNIT_REWARD, psi, 1, null);
    }

    /** Items with random features from 0 to 1. The same id always has the same features. */
    public static Catalogue catalogue(int from, int to, int dims) {
        return catalogue(IntStream.range(from, to)
                .mapToObj(i -> new Arm(new SplittableRandom(i).doubles(dims).toArray(), "item-" + i))
                .toList());
    }

    public static Catalogue catalogue(List<Arm> items) {
        int dims = items.get(0).values().length;
        double[][] columns = new double[dims][];
        Arrays.setAll(
                columns,
                d -> items.stream().mapToDouble(item -> item.values()[d]).toArray());
        List<String> names = unitAxes("f", dims).stream().map(Axis::name).toList();
        return new Catalogue(names, items.stream().map(Arm::item).toList(), columns);
    }

    public static List<Arm> items(Catalogue catalogue) {
        return IntStream.range(0, catalogue.size()).mapToObj(catalogue::item).toList();
    }

    /** Runs rounds with no context. A reward of NaN stands for a decline. */
    public static List<Choice> play(
            Learner learner, int rounds, DoublePredicate affordable, ToDoubleFunction<Arm> reward) {
        return IntStream.range(0, rounds)
                .mapToObj(round -> {
                    Choice choice = learner.decide(NOWHERE, affordable);
                    double value = reward.applyAsDouble(choice.arm());
                    if (!Double.isNaN(value)) {
                        learner.learn(NOWHERE, choice.arm(), value);
                    }
                    return choice;
                })
                .toList();
    }

    /** A noisy reward that peaks where the arm's first value is {@code at}. */
    public static ToDoubleFunction<Arm> peak(double at, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return arm -> 0.9 - Math.abs(arm.values()[0] - at) + 0.03 * random.nextGaussian();
    }

    public static final class Store implements Learner.Entries {
        public final TreeMap<Long, byte[]> entries = new TreeMap<>();
        public long writes;

        public static Store of(Learner learner) {
            Store store = new Store();
            learner.save(store);
            return store;
        }

        @Override
        public void put(long key, byte[] value) {
            writes++;
            entries.compute(key, (ignored, old) -> value);
        }

        public Learner restore(Policy policy) {
            Learner learner = policy.learner();
            entries.forEach(learner::restore);
            return learner;
        }
    }
}
