package dev.nudge.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.cli.config.UsageException;
import dev.nudge.cli.experiment.ProblemFlags;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

class DemoWorldsTest {
    @Command
    static final class Flags {
        @Mixin
        ProblemFlags problem;
    }

    @Test
    void bothPoliciesRunOnTheExample() {
        assertThat(worlds().sideBySide())
                .extracting(world -> world.campaign().policy().type())
                .containsExactly("adaptive", "uniform");
        assertThat(worlds("--policy", "uniform").single().campaign().policy().type())
                .isEqualTo("uniform");
    }

    @Test
    void theSecondPolicyGetsTheFlagsToo() {
        assertThat(worlds("--problem", "ridge", "--psi", "0.5")
                        .sideBySide()
                        .get(1)
                        .campaign()
                        .grid()
                        .cells())
                .isEqualTo(2);
        assertThatThrownBy(() -> worlds("--problem", "ridge", "--psi", "0.5").single())
                .isInstanceOf(UsageException.class)
                .hasMessageContaining("--policy uniform");
        assertThatThrownBy(() -> worlds("--problem", "linear", "--context-dims", "13", "--rounds", "500000")
                        .sideBySide())
                .isInstanceOf(UsageException.class);
    }

    private static DemoWorlds worlds(String... args) {
        return new DemoWorlds(CommandLine.populateCommand(new Flags(), args).problem);
    }
}
