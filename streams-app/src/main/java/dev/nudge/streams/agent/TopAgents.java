package dev.nudge.streams.agent;

import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.kafka.common.utils.Bytes;

/**
 * The agents that one partition has promised most in one period, in bounded space. It is Misra and Gries's sketch: when it
 * is full, every score loses the median, and the agents left with nothing are dropped. An agent with over 1/128 of the
 * money is never dropped. Amounts count from when an agent last entered, so they are lower bounds.
 */
public final class TopAgents {
    static final int CAPACITY = 256;

    private static final int VERSION = 2;

    private record Tally(long score, long micros) {}

    private final long period;
    private final Map<String, Tally> agents = new HashMap<>();

    public TopAgents(long period) {
        this.period = period;
    }

    public static Bytes key(String campaign) {
        return new ByteWriter().tag('P').text(campaign).key();
    }

    public long period() {
        return period;
    }

    /** @param micros an offer, or minus a voided one */
    public void add(String agentId, long micros) {
        agents.merge(
                agentId,
                new Tally(micros, micros),
                (old, more) -> new Tally(old.score() + micros, old.micros() + micros));
        agents.computeIfPresent(agentId, (id, tally) -> tally.micros() > 0 ? tally : null);
        if (agents.size() > CAPACITY) {
            long median = Math.max(
                    0, agents.values().stream().mapToLong(Tally::score).sorted().toArray()[CAPACITY / 2]);
            agents.replaceAll((id, tally) -> new Tally(tally.score() - median, tally.micros()));
            agents.values().removeIf(tally -> tally.score() <= 0);
        }
    }

    public void forEach(BiConsumer<String, Long> agentAndMicros) {
        agents.forEach((id, tally) -> agentAndMicros.accept(id, tally.micros()));
    }

    public byte[] encode() {
        ByteWriter out = new ByteWriter().tag(VERSION).number(period).number(agents.size());
        new TreeMap<>(agents)
                .forEach((id, tally) -> out.text(id).number(tally.score()).number(tally.micros()));
        return out.bytes();
    }

    public static TopAgents decode(byte[] bytes) {
        return ByteReader.read("the most promised agents", VERSION, bytes, in -> {
            TopAgents top = new TopAgents(in.number());
            for (int i = in.length(); i > 0; i--) {
                top.agents.put(in.text(), new Tally(in.number(), in.number()));
            }
            return top;
        });
    }
}
