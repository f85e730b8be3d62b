package dev.nudge.bandit.catalogue;

import static dev.nudge.bandit.Fixtures.catalogue;
import static dev.nudge.bandit.Fixtures.items;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.nudge.bandit.Arm;
import dev.nudge.bandit.internal.SeededRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CatalogueTest {
    @Property(tries = 60, seed = "1")
    void theIndexDrawsExactlyTheItemsInABox(
            @ForAll @IntRange(min = 1, max = 150) int size,
            @ForAll @IntRange(min = 1, max = 30) int values,
            @ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Catalogue catalogue = catalogue(IntStream.range(0, size)
                .mapToObj(i -> new Arm(new double[] {random.nextInt(values), random.nextInt(values)}, "id" + i))
                .toList());
        double[] low = {random.nextInt(values), -1, 0};
        double[] high = {values, random.nextInt(values + 1), 1};

        Set<String> drawn = new HashSet<>();
        int[] times = new int[size];
        SeededRandom draws = new SeededRandom(seed);
        ItemSelection selection = new ItemSelection(catalogue.index(), low, high);
        for (int draw = 0; draw < 30_000; draw++) {
            int item = selection.any(draws);
            if (item != ItemIndex.NONE) {
                times[item]++;
                drawn.add(catalogue.item(item).item());
            }
        }

        for (int item = 0; item < size; item++) {
            assertThat((double) times[item])
                    .isCloseTo(30_000 * selection.chance(item), within(5 * Math.sqrt(30_000 * selection.chance(item))));
        }
        assertThat(IntStream.range(0, selection.countInBox()).mapToObj(rank -> catalogue.id(selection.inBox(rank))))
                .containsExactlyInAnyOrderElementsOf(drawn);
        assertThat(drawn)
                .containsExactlyInAnyOrderElementsOf(items(catalogue).stream()
                        .filter(item -> item.values()[0] >= low[0] && item.values()[1] < high[1])
                        .map(Arm::item)
                        .toList());
    }

    @Property(tries = 50, seed = "1")
    void theBestItemIsTheOneThatAScanFinds(@ForAll @IntRange(min = 1, max = 3000) int size, @ForAll long seed) {
        Catalogue catalogue = catalogue(0, size, 2);
        double[] goal = new SplittableRandom(seed).doubles(2).toArray();

        Arm best = catalogue.best((low, high) -> -distance(goal, low, high));

        Arm nearest = Collections.min(
                items(catalogue), Comparator.comparingDouble(item -> distance(goal, item.values(), item.values())));
        assertThat(best.item()).isEqualTo(nearest.item());
    }

    @Test
    void theOrderOfTheRowsDoesNotMatter() {
        List<Arm> reversed = new ArrayList<>(items(catalogue(0, 200, 2)));
        Collections.reverse(reversed);

        assertThat(items(catalogue(reversed))).usingRecursiveComparison().isEqualTo(items(catalogue(0, 200, 2)));
    }

    @Test
    void theLayoutDependsOnTheFeaturesAlone() {
        assertThat(catalogue(0, 5, 2).layout())
                .isEqualTo(catalogue(9, 99, 2).layout())
                .isEqualTo("catalogue of [f0, f1]");
    }

    @Test
    void namesTheFirstDuplicateId() {
        assertThatExceptionOfType(Catalogue.DuplicateIdException.class)
                .isThrownBy(() -> new Catalogue(List.of("f"), List.of("a", "b", "c", "b", "a"), new double[1][5]))
                .satisfies(e -> assertThat(List.of(e.first(), e.second())).containsExactly(1, 3));
    }

    @Test
    void refusesAValueThatIsNotFinite() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Catalogue(List.of("price"), List.of("a", "b"), new double[][] {{1, Double.NaN}}))
                .withMessageContaining("'price'");
    }

    private static double distance(double[] point, double[] low, double[] high) {
        return IntStream.range(0, point.length)
                .mapToDouble(i -> Math.max(0, Math.max(low[i] - point[i], point[i] - high[i])))
                .sum();
    }
}
