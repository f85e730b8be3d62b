package dev.nudge.streams.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nudge.streams.config.HttpConfig;
import dev.nudge.streams.http.response.HttpProblem;
import io.javalin.http.Context;
import java.security.MessageDigest;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides who may call: holders of a token, by its role, or with no token only programs and pages on this machine. */
final class AccessGuard {
    private static final String BEARER = "Bearer ";

    private static final Pattern PORT = Pattern.compile(":\\d+$");

    private static final Pattern CLIENT_ROUTES = Pattern.compile("/v1/(rewards|campaigns/[^/]+/(decisions|best))/?");
    private static final String ROLE = "nudge.role";

    enum Role {
        OWNER,
        CLIENT,
        VIEWER
    }

    private final Map<Role, byte[]> tokens = new EnumMap<>(Role.class);

    AccessGuard(HttpConfig http) {
        Map.of(Role.OWNER, http.token(), Role.CLIENT, http.clientToken(), Role.VIEWER, http.viewerToken())
                .forEach((role, token) -> {
                    if (!token.isEmpty()) {
                        tokens.put(role, token.getBytes(UTF_8));
                    }
                });
    }

    /** Whether a request that has been checked comes from someone who may change campaigns. */
    static boolean isOwner(Context request) {
        return Objects.requireNonNullElse(request.attribute(ROLE), Role.OWNER) == Role.OWNER;
    }

    void check(Context request) {
        if (!tokens.isEmpty()) {
            Role role = role(request.header("Authorization"));
            if (role == Role.CLIENT && !CLIENT_ROUTES.matcher(request.path()).matches()) {
                throw new HttpProblem(403, "the client's token may only decide, reward and ask for the best arm");
            }
            if (role == Role.VIEWER
                    && !Set.of("GET", "HEAD").contains(request.req().getMethod())) {
                throw new HttpProblem(403, "the viewer's token may only read");
            }
            request.attribute(ROLE, role);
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

    private Role role(@Nullable String authorization) {
        if (authorization == null || !authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            throw new HttpProblem(401, "the token is missing; send the header Authorization: Bearer <token>");
        }
        byte[] given = authorization.substring(BEARER.length()).strip().getBytes(UTF_8);
        return tokens.entrySet().stream()
                .filter(token -> MessageDigest.isEqual(given, token.getValue()))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElseThrow(() -> new HttpProblem(401, "the token is wrong"));
    }
}
