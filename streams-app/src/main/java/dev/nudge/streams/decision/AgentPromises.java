package dev.nudge.streams.decision;

import dev.nudge.streams.agent.AgentSpending;
import dev.nudge.streams.agent.Reservation;
import dev.nudge.streams.agent.TopAgentsStore;
import dev.nudge.streams.ledger.Terms;
import dev.nudge.streams.messaging.HopMessage;
import dev.nudge.streams.messaging.Outputs;
import org.jspecify.annotations.Nullable;

/** Keeps what each agent is promised in step with the decisions of one partition. */
public final class AgentPromises {
    private final TopAgentsStore top;
    private final Outputs outputs;
    private final int partitions;

    public AgentPromises(TopAgentsStore top, Outputs outputs, int partitions) {
        this.top = top;
        this.outputs = outputs;
        this.partitions = partitions;
    }

    /** Gives back what a context had reserved and did not get. A repeat and a refusal get nothing. */
    public void releaseUnused(HopMessage.Request request, long offered, long now) {
        Reservation reservation = request.reservation();
        if (reservation != null) {
            release(
                    request.context().getCampaign(),
                    request.context().getAgentId(),
                    reservation.period(),
                    reservation.micros() - offered,
                    now);
        }
    }

    void offered(Decision decision, Terms terms) {
        top.add(terms.campaign(), period(decision, terms), decision.agentId(), decision.offerMicros());
    }

    void voided(Decision decision, Terms terms, long now) {
        top.add(terms.campaign(), period(decision, terms), decision.agentId(), -decision.offerMicros());
        if (terms.pricing().capsAgents()) {
            release(terms.campaign(), decision.agentId(), period(decision, terms), decision.offerMicros(), now);
        }
    }

    private void release(String campaign, @Nullable String agentId, long period, long micros, long now) {
        if (agentId != null && micros > 0) {
            outputs.hop(
                    AgentSpending.partition(campaign, agentId, partitions),
                    new HopMessage.Release(campaign, agentId, period, micros, now));
        }
    }

    private static long period(Decision decision, Terms terms) {
        return terms.pricing().calendar().number(decision.madeAt(terms));
    }
}
