package dev.nudge.audit;

import dev.nudge.events.OutcomeStatus;
import dev.nudge.events.Reward;
import dev.nudge.schemas.DeadLetter;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Three offers of 60 under a budget of 130, which works because the second is declined before the third is made. */
final class Stories {
    final Story paid = new Story("paid", 0, OutcomeStatus.REWARDED);
    final Story declined = new Story("declined", 1, OutcomeStatus.DECLINED);
    final Story expired = new Story("expired", 2, OutcomeStatus.EXPIRED);
    final Map<String, OwnerRules.OfCampaign> owner = new HashMap<>();
    final List<DeadLetter> letters = new ArrayList<>();

    void limit(String agentId, OwnerRules.Span... spans) {
        owner.put("c", new OwnerRules.OfCampaign("DAY", ZoneOffset.UTC, List.of(spans)));
        Stream.of(paid, declined, expired)
                .forEach(story -> story.events.stream()
                        .filter(event -> !(event instanceof Reward))
                        .forEach(event ->
                                event.put(event.getSchema().getField("agentId").pos(), agentId)));
    }
}
