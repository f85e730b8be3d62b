package dev.nudge.streams.http.response;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.nudge.cluster.KafkaUnavailableException;
import dev.nudge.schemas.DeadLetter;
import dev.nudge.streams.config.RefusedSettingException;
import dev.nudge.streams.messaging.Refusal;
import dev.nudge.streams.settings.UnconfirmedException;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A request that fails, answered with RFC 9457 problem details. */
public final class HttpProblem extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final Logger LOG = LoggerFactory.getLogger(HttpProblem.class);

    private final int status;

    public HttpProblem(int status, @Nullable String detail) {
        super(detail, null, false, false);
        this.status = status;
    }

    public static HttpProblem stopping() {
        return new HttpProblem(503, "this instance is stopping; send the same request again");
    }

    public static HttpProblem of(Throwable failure) {
        if (failure instanceof CompletionException && failure.getCause() != null) {
            return of(failure.getCause());
        } else if (failure instanceof HttpProblem problem) {
            return problem;
        } else if (failure instanceof Refusal refusal) {
            return new HttpProblem(refusal.code() == DeadLetter.Code.UNKNOWN_CAMPAIGN ? 404 : 400, refusal.reason());
        } else if (failure instanceof RefusedSettingException) {
            return new HttpProblem(409, failure.getMessage());
        } else if (failure instanceof UnconfirmedException) {
            return new HttpProblem(503, failure.getMessage());
        } else if (failure instanceof HttpResponseException routing) {
            return new HttpProblem(routing.getStatus(), routing.getMessage());
        } else if (failure instanceof TimeoutException) {
            return new HttpProblem(504, "no answer came in time; send the same request again");
        } else if (failure instanceof RejectedExecutionException) {
            return new HttpProblem(503, "too many queries are waiting already");
        } else if (failure instanceof KafkaException || failure instanceof KafkaUnavailableException) {
            return new HttpProblem(503, "Kafka does not answer: " + failure.getMessage());
        }
        LOG.error("A request failed", failure);
        return new HttpProblem(500, "the server failed; its log has the cause");
    }

    public int status() {
        return status;
    }

    public void headers(BiConsumer<String, String> set) {
        set.accept("Content-Type", "application/problem+json");
        if (status == 503 || status == 504) {
            set.accept("Retry-After", "1");
        } else if (status == 401) {
            set.accept("WWW-Authenticate", "Bearer");
        }
    }

    public ObjectNode json() {
        return Json.object()
                .put("type", "about:blank")
                .put("title", HttpStatus.forStatus(status).getMessage())
                .put("status", status)
                .put("detail", getMessage());
    }
}
