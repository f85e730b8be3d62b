package dev.nudge.schemas.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Makes single HTTP requests. It uses {@link HttpURLConnection}, as Confluent's client does, because the JDK's newer
 * client refuses a host with an underscore, such as the schema_registry of many Compose files.
 */
final class HttpCaller {
    /** Well inside a transaction's timeout. It doubles while the server is slower than that. */
    private static final int MIN_TIMEOUT_MILLIS = 3_000;

    private static final int MAX_TIMEOUT_MILLIS = 24_000;

    record Response(int status, String body) {}

    /** Null for the JDK's default. */
    private final @Nullable SSLSocketFactory sockets;

    private volatile int timeoutMillis = MIN_TIMEOUT_MILLIS;

    HttpCaller(@Nullable SSLSocketFactory sockets) {
        this.sockets = sockets;
    }

    /** @param body null for a GET */
    Response call(String url, Map<String, String> headers, @Nullable String body) throws IOException {
        if (Thread.interrupted()) {
            throw new InterruptException(new InterruptedException());
        }
        long start = System.nanoTime();
        try {
            return exchange((HttpURLConnection) URI.create(url).toURL().openConnection(), headers, body);
        } finally {
            long took = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
            timeoutMillis = (int) Math.max(MIN_TIMEOUT_MILLIS, Math.min(2 * took, MAX_TIMEOUT_MILLIS));
        }
    }

    /** A failure in a few words. */
    static String describe(IOException failure) {
        if (failure instanceof UnknownHostException) {
            return "unknown host";
        }
        return failure instanceof ConnectException || failure.getMessage() == null
                ? "no connection"
                : failure.getMessage();
    }

    private Response exchange(HttpURLConnection connection, Map<String, String> headers, @Nullable String body)
            throws IOException {
        if (connection instanceof HttpsURLConnection secure && sockets != null) {
            secure.setSSLSocketFactory(sockets);
        }
        connection.setConnectTimeout(timeoutMillis);
        connection.setReadTimeout(timeoutMillis);
        // A redirect would carry the credentials to wherever it points.
        connection.setInstanceFollowRedirects(false);
        headers.forEach(connection::setRequestProperty);
        if (body != null) {
            connection.setDoOutput(true);
            try (OutputStream out = connection.getOutputStream()) {
                out.write(body.getBytes(UTF_8));
            }
        }
        int status = connection.getResponseCode();
        try (InputStream in = status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
            byte[] bytes = in == null ? new byte[0] : in.readAllBytes();
            if (in != null && bytes.length < connection.getContentLengthLong()) {
                throw new EOFException("the answer was cut off");
            }
            return new Response(status, new String(bytes, UTF_8));
        }
    }
}
