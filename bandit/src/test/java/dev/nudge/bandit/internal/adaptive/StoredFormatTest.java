package dev.nudge.bandit.internal.adaptive;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.adaptive;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.catalogue;
import static dev.nudge.bandit.Fixtures.play;
import static dev.nudge.bandit.Fixtures.uniform;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.Fixtures.Store;
import dev.nudge.bandit.Learner;
import dev.nudge.bandit.Region;
import dev.nudge.bandit.catalogue.Catalogue;
import dev.nudge.bandit.internal.StoredEntry;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** These bytes are in users' changelogs. A change to any of them needs a new version, and a reader for the old one. */
class StoredFormatTest {
    private static final String HALF = " 3fe0000000000000";
    private static final String QUARTER = " 3fd0000000000000";
    private static final String ONE = " 3ff0000000000000";
    private static final String TWO = " 4000000000000000";
    private static final String ZERO = " 0000000000000000";

    @Test
    void uniformStatisticsAndAnchors() {
        Learner learner =
                uniform(catalogue(List.of(new Arm(new double[] {2}, "a"))), 1).learner();
        play(learner, 1, ANY_GAP, arm -> 0.5);
        play(learner, 2, ANY_GAP, arm -> Double.NaN);

        Store store = Store.of(learner);

        assertThat(store.entries).containsOnlyKeys(0L, 1L, 1L << 32);
        assertThat(store.entries.get(0L)).isEqualTo(bytes("01" + counts(3, 1) + HALF));
        assertThat(store.entries.get(1L)).isEqualTo(bytes("01" + counts(3, 1) + HALF));
        assertThat(store.entries.get(1L << 32)).isEqualTo(bytes("01" + TWO));
    }

    @Test
    void adaptiveForkAndRegion() {
        byte[] fork = bytes("01 01" + HALF);
        byte[] region = bytes("01 ff" + counts(9, 7, 5, 1, 8, 4) + HALF + TWO + QUARTER + (ZERO + ZERO + ONE)
                + (QUARTER + ONE + TWO));
        Node root = new Node(1, Patch.whole(box(1)), 0);
        TreeFormat.read(fork, root);
        TreeFormat.read(region, root.fork.upper());
        Store store = new Store();
        store.put(1, fork);
        store.put(3, region);

        Region read = store.restore(adaptive(1, box(1))).regions().get(1);

        assertThat(root.fork.upper().plane.atCentre()).isEqualTo(0.25);
        assertThat(read)
                .usingRecursiveComparison()
                .ignoringFields("estimate")
                .isEqualTo(new Region(
                        new double[] {0}, new double[] {1}, new double[] {0.5}, new double[] {1}, 9, 7, 0.25));
        assertThat(root.fork.upper())
                .extracting("ownDecisions", "unanswered", "lastChosen")
                .containsExactly(5L, 1L, 8L);
        assertThat(root.fork.upper().plane)
                .extracting("rewards", "weight", "variance")
                .containsExactly(4L, 2.0, 0.25);
        assertThat(TreeFormat.write(root)).isEqualTo(fork);

        byte[] formatTwo = bytes("02" + HexFormat.of().formatHex(region, 1, region.length) + ONE + HALF + QUARTER + TWO
                + HALF + ONE + counts(3) + "01" + counts(6, 5));
        TreeFormat.read(formatTwo, root.fork.lower());
        assertThat(root.fork.lower().watch)
                .extracting(
                        "evidence",
                        "meanBefore",
                        "varianceBefore",
                        "checkedFall",
                        "deficit",
                        "excess",
                        "run",
                        "suspect")
                .containsExactly(1.0, 0.5, 0.25, 2.0, 0.5, 1.0, 3L, true);
        assertThat(root.fork.lower().region(0))
                .extracting("decisions", "rewards")
                .containsExactly(15L, 12L);
        assertThat(TreeFormat.write(root.fork.lower())).isEqualTo(formatTwo);
    }

    @Test
    void adaptiveCalibration() {
        Calibration calibration = new Calibration(12, 7, 0.5, 0.25, 2, new double[] {1}, new double[] {0}, 7, 0, 0);
        byte[] stored = bytes("01" + counts(12, 7) + HALF + QUARTER + TWO + ONE + ZERO);

        assertThat(TreeFormat.readCalibration(new StoredEntry("a calibration", 0, stored, TreeFormat.VERSION), 1))
                .usingRecursiveComparison()
                .isEqualTo(calibration);
    }

    @Test
    void adaptiveCellsPoolAndSummaryInFormatTwo() {
        String regions = counts(12, 7)
                + HALF
                + QUARTER
                + TWO
                + ONE
                + ZERO
                + counts(5)
                + HALF
                + ONE
                + counts(2, 3, 4)
                + HALF
                + ONE
                + counts(11);
        String plane = counts(2) + HALF + TWO + QUARTER + ZERO + ONE + TWO;
        String others = counts(77, 1) + "01" + plane + plane + "00000001 00000004" + counts(13);
        String band = counts(6, 2, 1, 3) + "01";
        String coefficient = "00000003" + TWO + ONE + HALF + QUARTER;
        String sums = TWO + ONE + HALF + QUARTER + ONE + HALF;
        String state = "02" + counts(9) + QUARTER + ZERO + HALF + HALF.repeat(7) + ONE.repeat(7) + counts(9) + ZERO
                + ONE + HALF + TWO + counts(0, 0) + counts(8, 0, 4) + QUARTER + sums + coefficient.repeat(10);
        byte[] inPool = bytes("02" + regions + others + counts(1) + "01 00 01" + band + coefficient.repeat(4));
        byte[] alone = bytes("02" + regions + others + counts(1) + "01 01 01" + band + state);
        Settings settings = new Settings(1, 0, 1, 1, box(1), UNIT_REWARD, 1);
        AdaptivePool pool = new AdaptivePool(settings, 1);
        AdaptiveLearner pooled = (AdaptiveLearner) pool.learner(List.of("Oslo"), 0);
        AdaptiveLearner single = new AdaptiveLearner(settings);
        long oslo = SegmentTerms.key(0, "Oslo");

        pool.restore(0, bytes("02" + state));
        pool.restore(oslo, bytes("02" + coefficient.repeat(2)));
        pooled.restore(0, inPool);
        single.restore(0, alone);

        assertThat(oslo).isEqualTo(0x6DBDC1066F3F1A46L);
        assertThat(pooled.cellEntry()).isEqualTo(inPool);
        assertThat(single.cellEntry()).isEqualTo(alone);
        assertThat(single.changes()).isOne();
        assertThat(pool.level.fall()).isEqualTo(0.5);
        assertThat(pool.trend.noise()).isEqualTo(0.5);
        assertThat(pool.summary())
                .isEqualTo(bytes("02" + counts(8) + sums + "00000001" + counts(oslo)
                        + ("00000003" + TWO + ONE).repeat(12) + counts(0) + "00000000"));
        Store store = new Store();
        pool.save(store);
        assertThat(store.entries.get(0L)).isEqualTo(bytes("02" + state));
    }

    @Test
    void layoutsAndIdCoordinates() {
        assertThat(new Box(List.of(new Axis("hour", 8, 22, 0.25))).layout()).isEqualTo("[hour 8..22 step 0.25]");
        assertThat(uniform(box(1), 0.1).layout()).isEqualTo("10 intervals an axis");
        assertThat(adaptive(1, box(1)).layout()).isEqualTo("1 cells an axis");
        assertThat(Catalogue.idCoordinate("sku-1")).isEqualTo(0.643888702597197);
    }

    private static String counts(long... counts) {
        StringBuilder hex = new StringBuilder();
        for (long count : counts) {
            hex.append(HexFormat.of().toHexDigits(count));
        }
        return hex.toString();
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }
}
