package dev.nudge.schemas;

/** How large the things that clients send may be. */
public final class Limits {
    /** Key, value and headers of a record together, or the body of a request. */
    public static final int RECORD_BYTES = 64 * 1024;

    public static final int ID_CHARACTERS = 256;

    private Limits() {}
}
