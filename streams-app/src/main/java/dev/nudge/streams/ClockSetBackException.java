package dev.nudge.streams;

/** This machine's clock has been set back, so the service needs new Kafka clients. Starting it again mends that. */
public final class ClockSetBackException extends RuntimeException {
    private static final long serialVersionUID = 1;

    ClockSetBackException(long millis) {
        super("this machine's clock was set back by " + Math.round(millis / 1000.0)
                + " s, which stops the heartbeats of Kafka's clients");
    }
}
