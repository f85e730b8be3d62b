package dev.nudge.bandit.internal;

/** Stored bytes that this release cannot read. */
public final class StoredFormatException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public StoredFormatException(String message) {
        super(message);
    }

    /** Refuses a format that a later release wrote. */
    public static void requireVersion(String what, int found, int known) {
        if (found != known) {
            throw new StoredFormatException(what + " has format version " + found + ", and this release reads version "
                    + known + "; run the release that wrote it, or a later one");
        }
    }
}
