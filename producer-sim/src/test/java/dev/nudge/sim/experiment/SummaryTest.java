package dev.nudge.sim.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SummaryTest {
    @Test
    void theIntervalIsStudents() {
        assertThat(Summary.of(1, 2, 3).ci95()).isCloseTo(2.484, within(0.001));
        assertThat(Summary.of(IntStream.rangeClosed(1, 21).asDoubleStream().toArray())
                        .ci95())
                .isCloseTo(2.824, within(0.002));
    }

    @Test
    void oneTrialHasNoInterval() {
        assertThat(Summary.of(7)).isEqualTo(new Summary(7, 0, 7));
    }
}
