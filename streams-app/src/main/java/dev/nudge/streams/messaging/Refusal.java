package dev.nudge.streams.messaging;

import dev.nudge.schemas.DeadLetter;
import org.jspecify.annotations.Nullable;

/** A record or request that cannot be used, and why. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final int MAX_MESSAGE = 500;

    private final DeadLetter.Code code;
    private final String reason;

    public Refusal(DeadLetter.Code code, @Nullable String reason) {
        super(reason, null, false, false);
        this.code = code;
        this.reason = printable(String.valueOf(reason));
    }

    public DeadLetter.Code code() {
        return code;
    }

    /** One short line, although it may quote what the sender wrote. */
    public String reason() {
        return reason;
    }

    private static String printable(String text) {
        StringBuilder line = new StringBuilder();
        text.codePoints().limit(MAX_MESSAGE).forEach(c -> line.appendCodePoint(Character.isISOControl(c) ? ' ' : c));
        return line.toString();
    }
}
