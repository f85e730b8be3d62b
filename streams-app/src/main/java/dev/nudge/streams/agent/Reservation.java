package dev.nudge.streams.agent;

import dev.nudge.bandit.campaign.Pricing;
import dev.nudge.streams.store.ByteReader;
import dev.nudge.streams.store.ByteWriter;

/**
 * Money that an agent's partition has set aside for one context. The cell's partition releases what it does not offer.
 *
 * @param capMicros the {@code perAgent} under which it was made
 */
public record Reservation(long micros, long capMicros, long period, long madeAt) {
    /** What may be offered from it now. It is worthless in another period, or under a cap that has since been lowered. */
    public long usable(Pricing pricing, long now) {
        return capMicros <= pricing.perAgentMicros()
                        && period == pricing.calendar().number(now)
                ? micros
                : 0;
    }

    public void write(ByteWriter out) {
        out.number(micros).number(capMicros).number(period).number(madeAt);
    }

    public static Reservation read(ByteReader in) {
        return new Reservation(in.number(), in.number(), in.number(), in.number());
    }
}
