package dev.nudge.streams.config;

/** The configuration does not fit what Kafka already holds. The message names the setting and the way out. */
public final class RefusedSettingException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public RefusedSettingException(String message) {
        super(message);
    }
}
