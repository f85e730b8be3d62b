package dev.nudge.streams.settings;

/** A change is in the settings topic, and some live instance has not said that it follows it. */
public final class UnconfirmedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    UnconfirmedException(String message) {
        super(message);
    }
}
