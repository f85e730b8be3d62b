package dev.nudge.bandit.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.nudge.bandit.AdaptivePolicy;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.ContextSpace;
import dev.nudge.bandit.Fixtures;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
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
}
