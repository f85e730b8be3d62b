package dev.nudge.streams.http;

import dev.nudge.streams.http.response.HttpProblem;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.Callback;

/** Lets the requests in hand finish before the server stops. Jetty would answer them with a 500, which nobody retries. */
final class RequestDrain extends GracefulHandler {
    private static final int PATIENCE_SECONDS = 3;

    /** Turns new requests away, and waits for the others. */
    void await() {
        // Only a copy times out, so that a second call waits again.
        shutdown()
                .copy()
                .completeOnTimeout(null, PATIENCE_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    @Override
    protected void handleShutdownRejection(Request request, Response response, Callback callback) {
        HttpProblem problem = HttpProblem.stopping();
        response.setStatus(problem.status());
        problem.headers(response.getHeaders()::put);
        Content.Sink.write(response, true, problem.json().toString(), callback);
    }
}
