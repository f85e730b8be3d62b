package dev.nudge.sim.load;

/** The simulation cannot go on. The message names the cause and the remedy. */
final class LoadException extends RuntimeException {
    private static final long serialVersionUID = 1;

    LoadException(String message) {
        super(message);
    }
}
