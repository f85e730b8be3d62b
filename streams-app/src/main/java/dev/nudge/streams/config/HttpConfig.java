package dev.nudge.streams.config;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The {@code http} section of the configuration.
 *
 * @param port 0 picks a free one
 * @param token may do everything; empty for none, like the client's and the viewer's
 * @param advertised {@code host} or {@code host:port} as other instances reach this one; empty derives it
 */
public record HttpConfig(
        String host, int port, String token, String advertised, String clientToken, String viewerToken) {

    private static final Pattern LOOPBACK = Pattern.compile("(?i)localhost|127(\\.\\d{1,3}){3}|\\[?::1]?");
    private static final Pattern WITH_PORT = Pattern.compile(".*[^:]:\\d{1,5}");

    public static final HttpConfig DEFAULT = new HttpConfig("127.0.0.1", 8080, "", "", "", "");

    public HttpConfig {
        if (token.isEmpty() && !isLoopback(host)) {
            throw new IllegalArgumentException("host " + host
                    + " lets other machines spend your money, so it needs a token; set http.token, or use 127.0.0.1");
        }
        List<String> tokens = Stream.of(token, clientToken, viewerToken)
                .filter(each -> !each.isEmpty())
                .toList();
        if (token.isEmpty() && !tokens.isEmpty()) {
            throw new IllegalArgumentException(
                    "tokens needs token too, since instances query each other with it; set http.token");
        }
        if (Set.copyOf(tokens).size() < tokens.size()) {
            throw new IllegalArgumentException(
                    "token, tokens.client and tokens.viewer must all differ, since each gives another role");
        }
        if (!String.join("", tokens).matches("[!-~]*")) {
            throw new IllegalArgumentException("token must be ASCII with no spaces, since it goes in a header");
        }
        if (!advertised.isEmpty() && !isAddress(advertised)) {
            throw new IllegalArgumentException(
                    "advertised must look like host or host:port, with no underscore in the host");
        }
    }

    /** By the rules of the client that will call it. */
    private static boolean isAddress(String text) {
        try {
            URI uri = new URI("http://" + text).parseServerAuthority();
            return text.equals(uri.getHost() + (uri.getPort() < 0 ? "" : ":" + uri.getPort()))
                    && uri.getPort() <= 65_535;
        } catch (URISyntaxException e) {
            return false;
        }
    }

    public static boolean isLoopback(String host) {
        return LOOPBACK.matcher(host).matches();
    }

    /** The port to listen on, tried before anything slower is started. */
    public int availablePort() {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(host, port));
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "cannot listen on " + host + " port " + port + " (" + e.getMessage()
                            + "); stop what is using it, or choose another with --http-port",
                    e);
        }
    }

    public String url() {
        return "http://" + (isWildcard() ? "localhost" : bracketed(host)) + ":" + port;
    }

    /** {@code host:port} for other instances. */
    public String advertisedAddress() {
        if (!advertised.isEmpty()) {
            return WITH_PORT.matcher(advertised).matches() ? advertised : advertised + ":" + port;
        }
        try {
            return bracketed(isWildcard() ? InetAddress.getLocalHost().getHostAddress() : host) + ":" + port;
        } catch (UnknownHostException e) {
            throw new UncheckedIOException("cannot find this machine's address; set http.advertised", e);
        }
    }

    private boolean isWildcard() {
        return host.equals("0.0.0.0") || host.equals("::");
    }

    private static String bracketed(String host) {
        return host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
    }

    /** Leaves out the tokens. */
    @Override
    public String toString() {
        return host + ":" + port;
    }
}
