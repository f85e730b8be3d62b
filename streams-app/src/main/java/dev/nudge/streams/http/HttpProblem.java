package dev.nudge.streams.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.pipeline.Refusal;
import io.javalin.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** A request that fails, answered with RFC 9457 problem details. */
final class HttpProblem extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;

    HttpProblem(int status, @Nullable String detail) {
        super(detail, null, false, false);
        this.status = status;
    }

    static HttpProblem of(Refusal refusal) {
        return new HttpProblem(refusal.code() == DeadLetter.Code.UNKNOWN_CAMPAIGN ? 404 : 400, refusal.reason());
    }

    int status() {
        return status;
    }

    ObjectNode json() {
        return Json.object()
                .put("type", "about:blank")
                .put("title", HttpStatus.forStatus(status).getMessage())
                .put("status", status)
                .put("detail", getMessage());
    }
}
