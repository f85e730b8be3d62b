package dev.nudge.cli.experiment;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.bandit.campaign.Campaign;
import dev.nudge.bandit.lift.Lift;
import dev.nudge.sim.experiment.Comparison;
import dev.nudge.sim.experiment.Experiment;
import dev.nudge.sim.experiment.LiftReport;
import dev.nudge.sim.experiment.Paper;
import dev.nudge.streams.http.query.LiftViews;
import java.util.List;
import java.util.stream.Stream;

/** What {@code experiment --json} prints. */
public final class ExperimentJson {
    private ExperimentJson() {}

    /** The first experiment's results at the top, and every policy's under its name if there are several. */
    public static ObjectNode of(Comparison comparison) {
        ObjectNode json = of(comparison.experiments().get(0));
        if (comparison.experiments().size() > 1) {
            comparison.experiments().forEach(experiment -> json.set(experiment.policy(), of(experiment)));
        }
        comparison
                .bestFixedRegret()
                .ifPresent(each -> json.putObject("bestFixedArm").put("regretPerRound", each));
        return json;
    }

    /** The paper's first experiment at the top, and then all of them. */
    public static ObjectNode of(Paper paper) {
        ObjectNode json = of(paper.withoutContext().get(0).uniform());
        addAll(json.putArray("withoutContext"), paper.withoutContext());
        addAll(json.putArray("withContext"), paper.withContext());
        ArrayNode table = json.putArray("table");
        for (Paper.Row row : paper.table()) {
            add(table, row.measured())
                    .put("psi", row.psi())
                    .putObject("printed")
                    .put("regret", row.printed().regret())
                    .put("compensation", row.printed().compensation());
        }
        return json;
    }

    private static void addAll(ArrayNode array, List<Paper.Pair> pairs) {
        pairs.forEach(pair -> add(array, pair));
    }

    private static ObjectNode add(ArrayNode array, Paper.Pair pair) {
        ObjectNode json = array.addObject().put("dimensions", pair.dimensions());
        json.set("uniform", of(pair.uniform()));
        json.set("adaptive", of(pair.adaptive()));
        return json;
    }

    private static ObjectNode of(Experiment experiment) {
        Campaign campaign = experiment.scenario().campaign();
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("problem", campaign.name())
                .put("policy", experiment.policy())
                .put("rounds", experiment.scenario().rounds())
                .put("trials", experiment.trials().size())
                .put("arms", campaign.policy().arms())
                .put("cells", campaign.grid().cells())
                .putPOJO("regret", experiment.regret())
                .putPOJO("compensation", experiment.compensation())
                .put("regretPerRound", experiment.regretPerRound())
                .put("rewardMinusEstimate", experiment.rewardMinusEstimate())
                .put("changes", experiment.changes())
                .put("entriesInLargestCell", experiment.largestCell());
        if (campaign.control() != null) {
            LiftReport report = new LiftReport(experiment);
            json.set("lift", LiftViews.json(report.ofFirstTrial()));
            ObjectNode verdicts = json.putObject("verdicts");
            Stream.of(Lift.Verdict.values()).forEach(verdict -> verdicts.put(verdict.name(), report.trials(verdict)));
        }
        return json;
    }
}
