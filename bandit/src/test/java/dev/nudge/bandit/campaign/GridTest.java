package dev.nudge.bandit.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Fixtures;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GridTest {
    private static final Map<String, String> OSLO = Map.of("city", "Oslo");

    private final Grid grid = new Grid(
            new ContextSpace(
                    List.of(new Axis("km", 0, 40), new Axis("kg", 0, 8)), Map.of("city", List.of("Oslo", "a/b"))),
            4);

    @Test
    void snapsToACellAndAPositionThatLeadBack() {
        Grid.Snapped snapped = grid.snap(Map.of("km", 25.0, "kg", 2.5, "extra", 1.0), OSLO);

        assertThat(grid.cells()).isEqualTo(32);
        assertThat(snapped.cell().id()).isEqualTo("Oslo/9");
        assertThat(snapped.position()).containsExactly(0.5, 0.25);
        assertThat(grid.features(snapped.cell(), snapped.position())).containsExactly(25, 2.5);
    }

    @Test
    void aValueOnABoundIsInsideAndOneBeyondItIsCounted() {
        Grid.Snapped snapped = grid.snap(Map.of("km", 40.0, "kg", -3.0), OSLO);

        assertThat(snapped.cell().square()).isEqualTo(12);
        assertThat(snapped.position()).containsExactly(1, 0);
        assertThat(snapped.outside()).isOne();
    }

    @Test
    void aSlashInASegmentCannotImitateAnotherCell() {
        assertThat(new Cell(List.of("a/b"), 0).id()).isNotEqualTo(new Cell(List.of("a", "b"), 0).id());
    }

    @Test
    void namesWhatIsWrongWithAContext() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> grid.snap(Map.of("km", 1.0), OSLO))
                .withMessage("features.kg is missing");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> grid.snap(Map.of("km", Double.NaN, "kg", 1.0), OSLO))
                .withMessage("features.km is not a finite number");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> grid.snap(Map.of("km", 1.0, "kg", 1.0), Map.of("city", "Rome")))
                .withMessage("segments.city has the unknown value 'Rome'; the known ones are Oslo, a/b");
    }

    @Test
    void refusesTooManyCells() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Grid(Fixtures.features(7), 10))
                .withMessageContaining("10,000,000 cells");
    }

    @Test
    void adaptivesDefaultGridLeavesRoomForSegments() {
        assertThat(IntStream.rangeClosed(0, ContextSpace.MAX_FEATURES).mapToObj(Fixtures::features))
                .allMatch(contexts -> new Grid(contexts, AdaptivePolicy.defaultCellsPerAxis(contexts)).cells() <= 8);
    }

    @Test
    void anOptionalFeatureHasAnIntervalForContextsThatLeaveItOut() {
        Grid optional = new Grid(
                new ContextSpace(
                        List.of(new Axis("km", 0, 30, 0, false, true), new Axis("basket", 1, 10_000, 0, true, false)),
                        Map.of()),
                4);
        Map<String, Double> withNull = new HashMap<>(Map.of("basket", 200.0));
        withNull.put("km", null);

        Grid.Snapped missing = optional.snap(withNull, Map.of());

        assertThat(optional.cells()).isEqualTo(20);
        assertThat(missing.cell().square()).isEqualTo(4 * 4 + 2);
        assertThat(missing.outside()).isZero();
        assertThat(missing.features()[0]).isNaN();
        assertThat(optional.features(missing.cell(), missing.position())[0]).isNaN();
        assertThat(optional.features(missing.cell(), missing.position())[1]).isCloseTo(200, within(1e-9));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> optional.snap(Map.of("km", Double.NaN, "basket", 1.0), Map.of()))
                .withMessageContaining("features.km");
    }

    @Test
    void aStarTakesTheRestAndAccentsMatchInEitherForm() {
        String decomposed = "Malmo\u0308";
        Grid cities = new Grid(new ContextSpace(List.of(), Map.of("city", List.of(decomposed, "\u00c5s", "*"))), 1);

        assertThat(Stream.of("Malm\u00f6", "A\u030as", "Rome")
                        .map(city -> cities.snap(Map.of(), Map.of("city", city))
                                .cell()
                                .id()))
                .containsExactly(decomposed + "/0", "\u00c5s/0", "*/0");
        assertThat(cities.snap(Map.of(), Map.of()).cell().id()).isEqualTo("*/0");
    }
}
