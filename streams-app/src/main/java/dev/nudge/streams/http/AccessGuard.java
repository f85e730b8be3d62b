package dev.nudge.streams.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.streams.config.HttpConfig;
import dev.nudge.streams.http.response.HttpProblem;
import io.javalin.http.Context;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides who may call: holders of the token, or with no token only programs and pages on this machine. */
final class AccessGuard {
    private static final String BEARER = "Bearer ";

    private static final Pattern PORT = Pattern.compile(":\\d+$");

    private final byte[] token;

    AccessGuard(String token) {
        this.token = token.getBytes(UTF_8);
    }

    void check(Context request) {
        if (token.length > 0) {
            requireToken(request.header("Authorization"));
            return;
        }
        // Another site's name can be made to resolve to loopback, and then its pages count as same-origin.
        String host = Objects.requireNonNullElse(request.header("Host"), "localhost");
        if (!HttpConfig.isLoopback(PORT.matcher(host).replaceFirst(""))) {
            throw new HttpProblem(403, "without http.token, the Host header must be localhost or a loopback address");
        }
        String origin = request.header("Origin");
        String site = Objects.requireNonNullElse(request.header("Sec-Fetch-Site"), "none");
        if ((origin != null && !origin.equalsIgnoreCase("http://" + host))
                || !(site.equals("none") || site.equals("same-origin"))) {
            throw new HttpProblem(403, "pages from other sites may not call this server");
        }
    }

    private void requireToken(@Nullable String authorization) {
        if (authorization == null || !authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            throw new HttpProblem(401, "the token is missing; send the header Authorization: Bearer <token>");
        }
        if (!MessageDigest.isEqual(
                authorization.substring(BEARER.length()).strip().getBytes(UTF_8), token)) {
            throw new HttpProblem(401, "the token is wrong");
        }
    }
}
