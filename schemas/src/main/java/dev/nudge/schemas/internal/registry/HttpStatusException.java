package dev.nudge.schemas.internal.registry;

import java.io.IOException;

/** The server answered, but not with a registry's verdict on a schema. */
public final class HttpStatusException extends IOException {
    private static final long serialVersionUID = 1;

    private final int status;

    HttpStatusException(int status, String remark) {
        super("HTTP " + status + remark);
        this.status = status;
    }

    /** Whether it speaks of load or of a fault in the server, so that the same request may work later. */
    public boolean isTemporary() {
        return status == 408 || status == 429 || (status >= 500 && status != 501);
    }

    int status() {
        return status;
    }
}
