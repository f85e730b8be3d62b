package dev.nudge.sim.load;

import dev.nudge.events.Context;
import dev.nudge.events.Recommendation;
import dev.nudge.events.Reward;

/** A client's way to the service. Sending does not wait for an answer. */
public interface Transport extends AutoCloseable {
    /** Called from any thread. */
    interface Listener {
        boolean awaits(String eventId);

        void recommended(Recommendation recommendation);

        void failed(RuntimeException cause);
    }

    /** Returns once no recommendation can be missed. */
    void open(Listener listener);

    void send(Context context);

    void send(Reward reward);

    /** Waits until the service holds everything that was sent. */
    void flush();

    @Override
    void close();
}
