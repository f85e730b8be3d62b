package dev.nudge.bandit;

import static dev.nudge.bandit.Fixtures.ANY_GAP;
import static dev.nudge.bandit.Fixtures.UNIT_REWARD;
import static dev.nudge.bandit.Fixtures.box;
import static dev.nudge.bandit.Fixtures.catalogue;
import static dev.nudge.bandit.Fixtures.unitAxes;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.Fixtures.Store;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Entries that release 0.1.0 wrote, with the best arms that it gave from them. */
class ReleasedEntriesTest {
    @ParameterizedTest
    @CsvSource({"box, false", "box, true", "catalogue, false", "catalogue, true"})
    void theyGiveTheSameBestArmsAndLearningGoesOnFromThem(String arms, boolean pooled) throws IOException {
        ContextSpace contexts = new ContextSpace(unitAxes("x", 1), pooled ? Map.of("city", List.of("Oslo")) : Map.of());
        Policy policy =
                new AdaptivePolicy(contexts, arms.equals("box") ? box(1) : catalogue(0, 500, 2), UNIT_REWARD, 1, 1);
        Learner learner = policy.pool().learner(pooled ? List.of("Oslo") : List.of(), 0);
        for (String[] entry : lines(arms, "entry")) {
            learner.restore(Long.parseLong(entry[1]), Base64.getDecoder().decode(entry[2]));
        }

        assertThat(lines(arms, "best")).hasSize(21).allSatisfy(best -> {
            Choice greedy = learner.greedy(new double[] {Double.parseDouble(best[1])});
            assertThat(greedy.estimate()).isEqualTo(Double.parseDouble(best[2]));
            assertThat(greedy.arm().values()[0]).isEqualTo(Double.parseDouble(best[3]));
        });
        assertThat(learner.regions().stream().mapToLong(Region::decisions).sum())
                .isEqualTo(1000);
        assertThat(Store.of(learner).writes).isZero();

        SplittableRandom random = new SplittableRandom(2);
        double regret = 0;
        for (int round = 0; round < 300; round++) {
            double[] position = {random.nextDouble()};
            Arm arm = learner.decide(position, ANY_GAP).arm();
            double loss = Math.abs(arm.values()[0] - 0.2 - 0.6 * position[0]);
            learner.learn(position, arm, 0.8 - loss + 0.1 * random.nextGaussian());
            regret += loss / 300;
        }

        // A learner that starts from nothing loses over 0.1 a round here.
        assertThat(regret).isLessThan(0.085);
        assertThat(learner.regions().stream().mapToLong(Region::rewards).sum()).isEqualTo(882 + 300);
    }

    private static List<String[]> lines(String arms, String kind) throws IOException {
        try (InputStream in = ReleasedEntriesTest.class.getResourceAsStream("/format-1-" + arms + ".txt")) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> line.startsWith(kind))
                    .map(line -> line.split(" ", -1))
                    .toList();
        }
    }
}
