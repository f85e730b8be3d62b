package dev.nudge.sim.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.bandit.ArmSpace;
import dev.nudge.bandit.Axis;
import dev.nudge.bandit.Box;
import dev.nudge.bandit.Items;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.campaign.PolicyOptions;
import dev.nudge.sim.problem.Problems;
import dev.nudge.sim.problem.Scenario;
import dev.nudge.sim.problem.Setup;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShardsTest {
    @ParameterizedTest
    @CsvSource({"ridge, 0, box", "peaks, 0, box", "dose, 8, box", "clicks, 0, items"})
    void sixShardsOfOneCellLoseLittleMoreThanOne(String name, int features, String kind) {
        ArmSpace arms = kind.equals("items")
                ? new Items(IntStream.range(0, 20).mapToObj(i -> "item-" + i).toList())
                : new Box(List.of(new Axis("a", 0, 1), new Axis("b", 0, 1)).subList(0, name.equals("peaks") ? 2 : 1));
        Scenario one = Setup.of("adaptive").scenario(name, Problems.over(arms, name, features, 1), arms);
        Campaign whole = one.campaign();
        Campaign sharded = new Campaign(
                name,
                whole.contexts(),
                arms,
                whole.reward(),
                whole.policy(),
                new PolicyOptions(null, 0, 6),
                whole.pricing(),
                null);
        Scenario six = new Scenario(sharded, one.problem(), one.behaviour(), one.rounds(), one.seed());

        assertThat(whole.grid().cells()).isOne();
        assertThat(Experiment.run(six, 6, 0).regret().mean())
                .isLessThan(1.5 * Experiment.run(one, 6, 0).regret().mean());
    }
}
