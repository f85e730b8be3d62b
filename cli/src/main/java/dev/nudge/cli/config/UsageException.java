package dev.nudge.cli.config;

/** Wrong usage or input. The message names the cause and the remedy, and the command exits with status 2. */
public final class UsageException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UsageException(String message) {
        super(message);
    }
}
