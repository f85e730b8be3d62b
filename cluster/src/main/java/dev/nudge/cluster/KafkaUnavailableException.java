package dev.nudge.cluster;

/** Kafka cannot do what a command needs. The message names the cause and the remedy. */
public final class KafkaUnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public KafkaUnavailableException(String message) {
        super(message);
    }
}
