package dev.nudge.sandbox;

/** The sandbox cannot start. The message names the cause and the remedy. */
final class SandboxException extends RuntimeException {
    private static final long serialVersionUID = 1;

    SandboxException(String message) {
        super(message);
    }

    SandboxException(String message, Exception cause) {
        super(message, cause);
    }
}
